target_sources(shoal PRIVATE
  backends/cpu/compiler.cpp
  backends/cpu/cpu_engine.cpp
  backends/cuda/module.cpp
  backends/cuda/toolkit.cpp
  backends/host_engine.cpp
  backends/host_particles.cpp
  backends/reference/bridge.cpp
  backends/reference/crossings.cpp
  backends/reference/draws.cpp
  backends/reference/impulse.cpp
  backends/reference/noise.cpp
  backends/reference/observer.cpp
  backends/reference/reference_engine.cpp
  backends/reference/scheme.cpp
  backends/reference/stepper.cpp
  backends/reference/triggers.cpp
  backends/selection.cpp
  codegen/cache.cpp
  codegen/function_writer.cpp
  codegen/program.cpp
  codegen/struct_writer.cpp
  ensemble/accuracy/bias.cpp
  ensemble/accuracy/comparer.cpp
  ensemble/accuracy/contrast.cpp
  ensemble/accuracy/forcing.cpp
  ensemble/accuracy/pilot.cpp
  ensemble/accuracy/step_choice.cpp
  ensemble/accuracy/tolerance.cpp
  ensemble/data_coverage.cpp
  ensemble/driver.cpp
  ensemble/experiment.cpp
  ensemble/noise_tables.cpp
  ensemble/rare/rare_events.cpp
  ensemble/rare/scores.cpp
  ensemble/rare/splitter.cpp
  ensemble/rare/stages.cpp
  ensemble/rare/survey.cpp
  ensemble/result.cpp
  ensemble/runner.cpp
  ensemble/schedule.cpp
  ensemble/simulator.cpp
  ensemble/tally.cpp
  ensemble/warnings.cpp
  expression/derivative.cpp
  expression/expr.cpp
  expression/linear_form.cpp
  expression/operation.cpp
  expression/rewrite.cpp
  expression/tape.cpp
  expression/time_series.cpp
  expression/work_limit.cpp
  model/chain.cpp
  model/csv_rows.cpp
  model/data_file.cpp
  model/data_header.cpp
  model/data_number.cpp
  model/data_table.cpp
  model/document.cpp
  model/draws.cpp
  model/functions.cpp
  model/mending.cpp
  model/names.cpp
  model/parser.cpp
  model/place.cpp
  model/printer.cpp
  model/read_correlations.cpp
  model/read_data.cpp
  model/read_equations.cpp
  model/read_impulses.cpp
  model/read_noises.cpp
  model/reader.cpp
  model/spelling.cpp
  model/tokens.cpp
  model/toml_advice.cpp
  model/toml_text.cpp
  model/values.cpp
  output/characters.cpp
  output/csv.cpp
  output/csv_header.cpp
  output/json.cpp
  output/output_folder.cpp
  output/run_report.cpp
  output/scan_output.cpp
  output/seal.cpp
  output/text_table.cpp
  output/theory_report.cpp
  output/validation_output.cpp
  scan/grid.cpp
  scan/scan.cpp
  support/cleanup.cpp
  support/digest.cpp
  support/durable_file.cpp
  support/encoding.cpp
  support/files.cpp
  support/interrupt.cpp
  support/process.cpp
  support/shared_library.cpp
  support/text.cpp
  support/unicode.cpp
  support/version.cpp
  support/workers.cpp
  system/exponentials.cpp
  system/firings.cpp
  system/milstein.cpp
  system/per_capita.cpp
  system/second_order.cpp
  system/splitting.cpp
  system/system.cpp
  system/threshold.cpp
  system/translator.cpp
  theory/analyze.cpp
  theory/invasion.cpp
  theory/linearized.cpp
  theory/quantity.cpp
  theory/sections.cpp
  theory/solve.cpp
  theory/theory.cpp
  validation/ensembles.cpp
  validation/paths.cpp
  validation/reduction.cpp
  validation/self_test.cpp
  validation/validation.cpp
)
target_include_directories(shoal SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR} ${XXHASH_INCLUDE_DIR})
target_link_libraries(shoal
  PUBLIC $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
  PRIVATE Boost::headers TBB::tbb tomlplusplus::tomlplusplus ${CMAKE_DL_LIBS})
set_source_files_properties(support/version.cpp TARGET_DIRECTORY shoal
  PROPERTIES COMPILE_DEFINITIONS SHOAL_VERSION="${PROJECT_VERSION}")
add_subdirectory(sharing)
add_subdirectory(report)
add_subdirectory(commands)
add_subdirectory(api)

add_executable(shoal_cli
  cli/bench_command.cpp
  cli/doctor_command.cpp
  cli/examples_command.cpp
  cli/main.cpp
  cli/progress_bar.cpp
  cli/signals.cpp
  cli/terminal.cpp
)
shoal_embed(shoal_cli benchmark_models
  examples/invasion.toml examples/harrison.toml examples/gompertz.toml
  benchmarks/models/gbm.toml benchmarks/models/community.toml)
file(GLOB example_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  ${PROJECT_SOURCE_DIR}/examples/*.toml ${PROJECT_SOURCE_DIR}/examples/*.csv)
shoal_embed(shoal_cli example_files ${example_files})
set_target_properties(shoal_cli PROPERTIES OUTPUT_NAME shoal)
target_link_libraries(shoal_cli PRIVATE shoal CLI11::CLI11)

if(SHOAL_HAS_CUDA)
  add_subdirectory(backends/cuda)
endif()
if(SHOAL_HAS_MPI)
  add_dependencies(shoal_cli shoal_mpi)
endif()
if(SHOAL_PYTHON)
  add_subdirectory(python)
endif()

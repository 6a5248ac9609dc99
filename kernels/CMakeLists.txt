# The kernels are compiled at run time, with each model, so the library carries their text.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} *.hpp)
list(FILTER headers EXCLUDE REGEX "^kernels/reduce/")
list(TRANSFORM headers PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE header_paths)

set(embedder ${PROJECT_SOURCE_DIR}/cmake/embed_kernels.cmake)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/kernel_sources.cpp)
add_custom_command(OUTPUT ${embedded}
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} "-DSOURCES=${headers}"
          -DOUTPUT=${embedded} -P ${embedder}
  DEPENDS ${embedder} ${header_paths}
  VERBATIM)

add_library(shoal_kernels OBJECT ${embedded} reduce/cpu_reduction.cpp)
target_link_libraries(shoal_kernels PRIVATE shoal_options)
target_link_libraries(shoal PRIVATE shoal_kernels)
set_source_files_properties(reduce/cpu_reduction.cpp PROPERTIES COMPILE_OPTIONS -O3)

#include "host/output/machine_output.hpp"

#include <fmt/format.h>

#include "host/output/documents.hpp"
#include "host/output/json.hpp"
#include "host/output/run_report.hpp"
#include "host/output/text_table.hpp"
#include "host/support/version.hpp"

namespace shoal {
namespace {

Json machine_json(const Diagnosis& found) {
  return {{"version", version()},     {"compiler", found.compiler}, {"vectors", found.vectors},
          {"cores", found.cores},     {"toolkit", found.toolkit},   {"driver", found.driver},
          {"devices", found.devices}, {"cache", found.cache}};
}

}  // namespace

Document diagnosis_document(const Diagnosis& diagnosis) {
  Json tests = Json::object();
  for (const auto& [backend, test] : diagnosis.self_tests)
    tests[name_of(backend)] = {{"outcome", name_of(test.outcome)}, {"detail", test.detail}};
  return Document(Json{{"format", kJsonFormat},
                       {"machine", machine_json(diagnosis)},
                       {"self_tests", std::move(tests)},
                       {"backend", name_of(diagnosis.chosen_backend())}});
}

std::string diagnosis_report(const Diagnosis& diagnosis) {
  std::string report;
  const Json machine = machine_json(diagnosis);
  for (const auto& [name, value] : machine.items())
    report += fmt::format("{:<9} {}\n", name,
                          value.is_string() ? value.get<std::string>() : value.dump());
  TextTable outcomes({"backend", "self-test", ""}, 3);
  for (const auto& [backend, test] : diagnosis.self_tests)
    outcomes.add({name_of(backend), name_of(test.outcome), test.detail});
  return fmt::format("{}\n{}\nRuns will use {}, the first of these backends that is available.\n",
                     report, outcomes.text(), name_of(diagnosis.chosen_backend()));
}

Document bench_document(std::span<const WorkloadTiming> timings) {
  Json rows = Json::array();
  for (const auto& [workload, engine, scheme, path_steps, seconds] : timings)
    rows.push_back({{"workload", workload},
                    {"backend", name_of(engine.backend)},
                    {"hardware", engine.hardware},
                    {"precision", name_of(engine.precision)},
                    {"scheme", name_of(scheme)},
                    {"path_steps", path_steps},
                    {"simulate_s", seconds},
                    {"path_steps_per_s", path_steps / seconds}});
  return Document(Json{{"format", kJsonFormat}, {"rows", std::move(rows)}});
}

std::string bench_report(std::span<const WorkloadTiming> timings) {
  TextTable table({"backend", "workload",
                   fmt::format("million {} path-steps a second", name_of(timings.front().scheme))},
                  2);
  for (const WorkloadTiming& timing : timings)
    table.add({engine_summary(timing.engine), timing.workload,
               fmt::format("{:.1f}", timing.path_steps / timing.seconds / 1e6)});
  return table.text();
}

}  // namespace shoal

#include <fmt/format.h>
#include <unistd.h>

#include "host/backends/cpu/compiler.hpp"
#include "host/backends/cuda/module.hpp"
#include "host/cli/command.hpp"
#include "host/cli/terminal.hpp"
#include "host/codegen/cache.hpp"
#include "host/commands/destination.hpp"
#include "host/commands/shared_flags.hpp"
#include "host/output/text_table.hpp"
#include "host/studies/validation/self_test.hpp"
#include "host/support/thread_pool.hpp"
#include "host/support/version.hpp"

namespace shoal::cli {
namespace {

/// What a probe finds, or why it finds nothing.
template <class Probe>
std::string finding(const Probe& probe) {
  try {
    return probe();
  } catch (const BackendUnavailable& error) {
    return fmt::format("none: {}", error.what());
  }
}

std::string describe_cache() {
  const std::filesystem::path folder = cache_folder();
  if (folder.empty()) return "none: set SHOAL_CACHE or HOME to keep compiled models";
  std::error_code absent;
  const auto entries =
      std::distance(std::filesystem::directory_iterator(folder / "models", absent), {});
  return fmt::format("{} ({} compiled models{})", folder.string(), entries,
                     access(folder.c_str(), W_OK) == 0 ? "" : ", not writable");
}

Json describe_machine() {
  const InstructionSet vectors = chosen_instruction_set();
  return {
      {"version", version()},
      {"compiler", finding([] { return CpuCompiler().version(); })},
      {"vectors", fmt::format("{} ({} bits)", vectors.name, vectors.vector_bits)},
      {"cores", ThreadPool(0).count()},
      {"toolkit", finding([] { return cuda_module().toolkit(); })},
      {"driver", finding([] { return cuda_module().driver(); })},
      {"devices", finding([] { return fmt::to_string(fmt::join(cuda_module().devices(), "; ")); })},
      {"cache", describe_cache()}};
}

ExitCode examine(const Arguments& arguments) {
  commands::Destination destination(arguments, terminal(arguments));
  Json tests = Json::object();
  TextTable outcomes({"backend", "self-test", ""}, 3);
  std::string chosen;
  bool healthy = true;
  for (const BackendChoice backend :
       {BackendChoice::kCuda, BackendChoice::kCpu, BackendChoice::kReference}) {
    const auto [outcome, detail] = self_test(backend);
    tests[name_of(backend)] = {{"outcome", name_of(outcome)}, {"detail", detail}};
    outcomes.add({name_of(backend), name_of(outcome), detail});
    if (chosen.empty() && outcome != SelfTest::Outcome::kUnavailable) chosen = name_of(backend);
    healthy = healthy && outcome != SelfTest::Outcome::kFailed;
  }

  // After the tests, which try the cache.
  const Json machine = describe_machine();
  std::string report;
  for (const auto& item : machine.items())
    report += fmt::format(
        "{:<9} {}\n", item.key(),
        item.value().is_string() ? item.value().get<std::string>() : item.value().dump());
  report += fmt::format("\n{}\nRuns will use {}, the first of these backends that is available.\n",
                        outcomes.text(), chosen);
  destination.deliver(
      [&] {
        return Json{{"format", kJsonFormat},
                    {"machine", machine},
                    {"self_tests", tests},
                    {"backend", chosen}};
      },
      report);
  return healthy ? kDone : kFailed;
}

}  // namespace

Command doctor_command() {
  return {"doctor", "Show what this machine has, and test each backend",
          commands::shared_flags_named({"--json"}), examine, false};
}

}  // namespace shoal::cli

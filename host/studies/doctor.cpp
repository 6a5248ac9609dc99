#include "host/studies/doctor.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>

#include "host/backends/cpu/compiler.hpp"
#include "host/backends/cuda/module.hpp"
#include "host/codegen/cache.hpp"
#include "host/support/thread_pool.hpp"

namespace shoal {
namespace {

/// What a probe finds, or why it finds nothing.
template <class Probe>
std::string outcome_of(const Probe& probe) {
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

}  // namespace

BackendChoice Diagnosis::chosen_backend() const {
  for (const auto& [backend, test] : self_tests)
    if (test.outcome != SelfTest::Outcome::kUnavailable) return backend;
  return BackendChoice::kReference;
}

bool Diagnosis::is_healthy() const {
  return std::ranges::none_of(self_tests, [](const auto& entry) {
    return entry.second.outcome == SelfTest::Outcome::kFailed;
  });
}

Diagnosis diagnose_machine() {
  Diagnosis found;
  for (const BackendChoice backend :
       {BackendChoice::kCuda, BackendChoice::kCpu, BackendChoice::kReference})
    found.self_tests.emplace_back(backend, self_test(backend));

  const InstructionSet vectors = chosen_instruction_set();
  found.compiler = outcome_of([] { return CpuCompiler().version(); });
  found.vectors = fmt::format("{} ({} bits)", vectors.name, vectors.vector_bits);
  found.cores = ThreadPool(0).count();
  found.toolkit = outcome_of([] { return cuda_module().toolkit(); });
  found.driver = outcome_of([] { return cuda_module().driver(); });
  found.devices =
      outcome_of([] { return fmt::to_string(fmt::join(cuda_module().devices(), "; ")); });
  // The cache is described after the self-tests, which try it.
  found.cache = describe_cache();
  return found;
}

}  // namespace shoal

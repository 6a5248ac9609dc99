#pragma once

#include <nlohmann/json.hpp>

#include <string>
#include <vector>

#include "host/support/files.hpp"
#include "host/support/process.hpp"

namespace shoal::testing {

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;

  nlohmann::json json() const { return nlohmann::json::parse(out); }
};

/// Runs the built program. `prefix` holds NAME=VALUE settings, and may end with a launcher.
inline Outcome run_shoal(const std::vector<std::string>& arguments,
                         const std::vector<std::string>& prefix = {}) {
  const TemporaryFolder folder;
  const std::string out = folder.path() / "out";
  std::vector<std::string> command{"sh", "-c", R"(exec "$@" >"$0")", out, "env"};
  command.insert(command.end(), prefix.begin(), prefix.end());
  command.emplace_back(SHOAL_PROGRAM);
  command.insert(command.end(), arguments.begin(), arguments.end());
  Completed completed = run_process(command);
  return {completed.status, read_file(out), std::move(completed.output)};
}

}  // namespace shoal::testing

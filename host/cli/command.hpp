#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/commands/model_command.hpp"

namespace shoal::cli {

using commands::Arguments;
using commands::Flag;

enum ExitCode { kDone = 0, kFailed = 1, kBadInput = 2, kInterrupted = 130 };

struct Command {
  std::string name;
  std::string summary;
  std::vector<Flag> flags;
  std::function<ExitCode(const Arguments&)> run;
  bool takes_model = true;
  bool needs_model = true;
  bool is_shared = false;  ///< As in ModelCommand.
};

/// The command with its model read from a file, and its findings printed.
Command on_terminal(const commands::ModelCommand& command);

Command doctor_command();
Command bench_command();
Command examples_command();

}  // namespace shoal::cli

#pragma once

#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "host/cli/command.hpp"

namespace shoal::cli {

/// A command line split into its command and its options, whose values are still text.
struct CommandLine {
  const Command* command = nullptr;
  std::string operand;
  std::vector<std::pair<const options::Row*, std::string>> values;

  /// Checks the values.
  commands::Request request() const;
};

/// Gives an exit code instead if it has printed the help, the version or a complaint.
std::variant<CommandLine, ExitCode> parse_command_line(int argc, char** argv,
                                                       std::span<const Command> commands);

}  // namespace shoal::cli

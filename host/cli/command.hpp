#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "host/commands/audience.hpp"
#include "host/commands/request.hpp"

namespace shoal::cli {

enum ExitCode { kDone = 0, kFailed = 1, kBadInput = 2, kInterrupted = 130 };

struct Command {
  /// The word after the command's name, if it takes one.
  enum class Operand { kNone, kModelFile, kExampleName };

  options::Command id;
  std::string_view summary;
  std::function<ExitCode(const std::string& operand, const commands::Request&,
                         const commands::Audience&)>
      run;
  Operand operand = Operand::kNone;
  bool is_shared = false;  ///< As in ModelCommand.
};

Command doctor_command();
Command bench_command();
Command examples_command();

}  // namespace shoal::cli

#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

// The columns of the table of options.

namespace shoal::options {

/// One bit for each command, so that a row can name several.
enum Command : unsigned {
  kRun = 1U << 0,
  kScan = 1U << 1,
  kAnalyze = 1U << 2,
  kSolve = 1U << 3,
  kValidate = 1U << 4,
  kDoctor = 1U << 5,
  kBench = 1U << 6,
  kExamples = 1U << 7,
};
/// In the order of the bits.
inline constexpr std::array<std::string_view, 8> kCommandNames{
    "run", "scan", "analyze", "solve", "validate", "doctor", "bench", "examples"};
/// The commands that take a model. Python and C++ have these.
inline constexpr unsigned kOnModels = kRun | kScan | kAnalyze | kSolve | kValidate;

enum class Type {
  kSwitch,     ///< Off unless it is given.
  kOffSwitch,  ///< On by default. Its flag starts with "no-" and turns it off.
  kCount,      ///< A whole number within the row's range.
  kSeed,       ///< Any 64-bit whole number, with every digit kept.
  kNumber,     ///< Finite. Its range depends on the model, and is checked where it is used.
  kPositive,
  kChoice,
  kText,
  kPath,
  kDevices,      ///< GPUs by number, or "all".
  kAssignments,  ///< Names with a number each.
  kAxes,         ///< Names with a list or a range of numbers each.
  kRange,        ///< A name with a lower and an upper end.
  kEquation,     ///< A quantity, '=' and a number.
};

/// How an option enters the settings on which a checkpoint, or all ranks, must agree.
enum class Setting {
  kAsGiven,   ///< The default, so that forgetting this column lets no stale checkpoint in.
  kResolved,  ///< By the value that the run takes, which the model file may supply instead.
  kIgnored,   ///< It changes no bit of the work that is stored.
};

/// How Python and C++ take an option.
enum class InLibrary {
  kKeyword,
  kArgument,  ///< As an argument of the command's own method.
  kAbsent,
};

struct Row {
  std::string_view name;  ///< The keyword. The flag has dashes for its underscores.
  Type type;
  unsigned commands;
  std::string_view placeholder;  ///< What the help calls its value.
  std::string_view help;         ///< If it is empty, the help lists the choices.
  std::uint64_t least = 0;
  std::uint64_t most = 0;
  std::span<const char* const> choices;
  std::string_view example;  ///< Of a value that has several parts.
  Setting setting = Setting::kAsGiven;
  InLibrary in_library = InLibrary::kKeyword;
  /// The remedy when another command is given it. Braces hold the names of other options.
  std::string_view elsewhere = "Leave it out.";

  constexpr bool is_switch() const { return type == Type::kSwitch || type == Type::kOffSwitch; }
  constexpr bool is_for(Command command) const { return (commands & command) != 0; }
};

}  // namespace shoal::options

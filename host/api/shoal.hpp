#pragma once

// Shoal's C++ interface, installed as <shoal/shoal.hpp>. Each call does what the command of the
// same name does, with the same bits. Its errors name options as the members of Options do.

#include <array>
#include <charconv>
#include <concepts>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace shoal::api {

/// Such as "0.1.0".
std::string version();

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A bad model or option. The message names the cause and a remedy.
class InputError : public Error {
 public:
  using Error::Error;
};

/// Work that could not be completed, as when every path fails or the chosen backend cannot run.
class RunError : public Error {
 public:
  using Error::Error;
};

/// Options::should_stop returned true.
class Stopped : public Error {
 public:
  using Error::Error;
};

/// A number, or its text as the command line takes it: 5000, 1e6 or "1/3". No digit is lost.
class Number {
 public:
  using Value = std::variant<std::uint64_t, double, std::string>;

  template <std::integral Integer>
  Number(Integer value)
      : value_(value >= Integer{} ? Value(static_cast<std::uint64_t>(value))
                                  : Value(static_cast<double>(value))),
        text_(std::to_string(value)) {}
  Number(double value) : value_(value) {
    std::array<char, 32> digits{};
    text_.assign(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
  }
  Number(std::string text) : value_(text), text_(std::move(text)) {}
  Number(const char* text) : Number(std::string(text)) {}

  const Value& value() const { return value_; }
  const std::string& text() const { return text_; }

 private:
  Value value_;
  std::string text_;
};

// Without its {}, a member that a caller leaves out would draw a warning from -Wextra.
// NOLINTBEGIN(readability-redundant-member-init)

/// The command line's flags. The model's [run] table fills the gaps. Name the members that you
/// set, since later releases add others.
struct Options {
  // From the table of options; scripts/keywords writes these lines.
  /// The size of the ensemble, such as 1e6.
  std::optional<Number> paths{};
  /// The seed of the random streams.
  std::optional<Number> seed{};
  /// Change a parameter, or a state's initial value.
  std::map<std::string, Number> set{};
  /// The longest time step.
  std::optional<Number> dt{};
  /// When the run ends.
  std::optional<Number> t_end{};
  /// The interval between saved times.
  std::optional<Number> save_every{};
  /// Choose dt and the paths for this accuracy, such as 1e-3. For run, scan and solve.
  std::optional<Number> tolerance{};
  /// Estimate that extinction by splitting, however unlikely it is. For run, scan and solve.
  std::optional<std::string> rare{};
  /// If false: Do not estimate the bias; without a dt, take 1000 steps.
  bool pilot = true;
  /// heun, euler, milstein or implicit.
  std::optional<std::string> scheme{};
  /// single or double.
  std::optional<std::string> precision{};
  /// auto, cuda, cpu or reference.
  std::optional<std::string> backend{};
  /// How many cores to use; all by default.
  std::optional<Number> threads{};
  /// The GPUs to use, by number, such as 0,1; or all.
  std::optional<std::string> devices{};
  /// Write the files to this folder.
  std::optional<std::filesystem::path> out{};
  /// Report the first N paths themselves. For run and scan.
  std::optional<Number> keep{};
  /// Save the work here as it goes, and resume from it. For run and scan.
  std::optional<std::filesystem::path> checkpoint{};
  /// The seconds between saves; 2 to 60 by default. For run and scan.
  std::optional<Number> checkpoint_every{};
  /// Simulate the linearised deviations from equilibrium. For run.
  bool linearized = false;
  /// Report all saved times, or the end alone. For scan.
  std::optional<std::string> times{};
  /// Add the theory's quantities; with 0 paths, only those. For scan.
  bool analyze = false;
  /// Add these series' stationary density, autocorrelation and spectrum. For run and scan.
  std::optional<std::string> long_run{};
  /// How much time those skip; half of the run by default. For run and scan.
  std::optional<Number> burn_in{};
  // End of the generated lines.

  // These are called on the calling thread.
  /// Told the share of an ensemble or scan that is done. It starts again with each ensemble.
  std::function<void(double)> on_progress{};
  /// Told what the command line prints as "note:", such as what a tolerance will cost.
  std::function<void(const std::string&)> on_note{};
  /// Asked several times a second. If it returns true, the call throws Stopped.
  std::function<bool()> should_stop{};
};

/// What to solve for. Exactly one of `where`, `minimize` and `maximize` is needed.
struct Question {
  std::string parameter;
  Number low;
  Number high;
  std::optional<std::string> where{};     ///< Such as "growth_index.y = 0".
  std::optional<std::string> minimize{};  ///< Such as "log_covariance.x.x".
  std::optional<std::string> maximize{};
};

// NOLINTEND(readability-redundant-member-init)

/// An axis of a scan: {"cull", {0.1, 0.2}}, or with a range, {"cull", {"0:0.3:31"}}.
struct Axis {
  std::string name;
  std::vector<Number> values;
};

/// What a call found. It never changes, and copies share their content.
class Result {
 public:
  /// False if a validation failed, no point of a scan succeeded, or solve found no answer.
  bool succeeded() const;
  const std::vector<std::string>& warnings() const;

  /// The number at a JSON pointer into the document, such as "/run/dt". NaN stands for null, and 1
  /// and 0 for true and false. Throws InputError if there is no number.
  double number(const std::string& pointer) const;
  /// The same for an array, such as "/series/x/mean".
  std::vector<double> numbers(const std::string& pointer) const;

  /// The document of --json.
  const std::string& json() const;
  /// The tables that the command line prints.
  const std::string& text() const;
  /// The report as one page with its figures; empty for solve, which has none.
  std::string html() const;

  struct Content;
  explicit Result(std::shared_ptr<const Content> content) : content_(std::move(content)) {}

 private:
  std::shared_ptr<const Content> content_;
};

/// A checked model. It never changes, and several threads may use it at once.
class Model {
 public:
  static Model load(const std::filesystem::path& file);
  /// `file` names the model in messages, and the paths of its data start at that file's folder.
  static Model parse(std::string text, const std::filesystem::path& file = "model");

  /// The model as TOML.
  const std::string& text() const;

  Result run(const Options& options = {}) const;
  /// The last axis changes fastest.
  Result scan(const std::vector<Axis>& vary, const Options& options = {}) const;
  Result analyze(const Options& options = {}) const;
  Result solve(const Question& question, const Options& options = {}) const;
  Result validate(const Options& options = {}) const;

 private:
  struct Content;
  explicit Model(std::shared_ptr<const Content> content) : content_(std::move(content)) {}

  std::shared_ptr<const Content> content_;
};

}  // namespace shoal::api

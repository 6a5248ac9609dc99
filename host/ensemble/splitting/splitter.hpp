#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "host/ensemble/splitting/scores.hpp"

namespace shoal {

inline constexpr std::uint32_t kRepeats = 20;

/// One of the independent estimates of splitting.
struct Repeat {
  /// The total weights of extinct and of failed particles, at each saved time.
  std::vector<double> extinct;
  std::vector<double> unknown;
  std::uint64_t stages = 0;
  std::uint64_t levels = 0;  ///< The most levels at any stage.
};

/// Runs the repeats of multilevel splitting for one extinction condition. A repeat has the same
/// bits whichever others run with it.
class Splitter {
 public:
  Splitter(const Model& model, std::uint32_t condition, CompiledSystem& plain)
      : model_(model), condition_(condition), plain_(plain) {}

  std::vector<Repeat> run(const Experiment& experiment, Range repeats, const Progress& progress);

  double compile_seconds() const { return compiled_ ? compiled_->compile_seconds() : 0; }
  /// All the time that learning scores has taken so far.
  double pilot_seconds() const { return pilot_seconds_; }

 private:
  const Scores& scores_for(const Experiment& experiment);

  const Model& model_;
  std::uint32_t condition_;
  CompiledSystem& plain_;
  std::unique_ptr<CompiledSystem> compiled_;
  /// The scores are kept for further repeats of the same experiment.
  std::optional<Scores> scores_;
  Experiment learnt_for_;
  double pilot_seconds_ = 0;
};

}  // namespace shoal

#pragma once

#include <span>
#include <vector>

#include "host/ensemble/accuracy/forcing.hpp"
#include "host/ensemble/executor.hpp"
#include "host/ensemble/runner.hpp"

namespace shoal {

/// The small runs and the looks at a model that tell what a step is worth.
class Pilot {
 public:
  Pilot(const Model& model, Runner& runner, Executor& executor)
      : model_(model), runner_(runner), executor_(executor), forcing_(runner.system()) {}

  std::vector<Comparison> compare(std::span<const Experiment> experiments, std::uint64_t paths);
  /// The most paths whose values fit in memory.
  std::uint64_t most_paths(const Experiment& experiment) const;
  /// How long a plain run takes, going by a part of it.
  double expected_seconds(Experiment experiment);

  /// Whether the result is the same at any step.
  bool is_exact() const;
  /// Whether all paths are the same.
  bool is_deterministic() const;
  /// Whether `dt` stands in an expression, so that another step would be another model.
  bool reads_dt() const;

  Experiment with_step(const Experiment& experiment, double dt) const;
  const Model& model() const { return model_; }
  Forcing& forcing() { return forcing_; }
  /// All the time that pilots have taken so far.
  double seconds() const { return seconds_; }

 private:
  const Model& model_;
  Runner& runner_;
  Executor& executor_;
  Forcing forcing_;
  double seconds_ = 0;
};

}  // namespace shoal

#pragma once

#include <optional>
#include <vector>

#include "host/ensemble/compiled_system.hpp"
#include "host/ensemble/result.hpp"

namespace shoal {

/// Finds the long run of some series. It runs paths of its own, because it must sample them far
/// more densely than a run saves them.
class LongRunSampler {
 public:
  /// Refuses names that are no series of the model.
  static std::optional<LongRunSampler> if_asked_for(const Model& model, const RunOptions& options);

  /// Refuses a burn-in that leaves nothing of the run.
  void check(const Experiment& experiment) const;

  /// Adds the long runs, and what is doubtful about them, to the experiment's result.
  void add_to(Result& result, const Experiment& experiment, CompiledSystem& compiled,
              bool may_shorten_steps) const;

 private:
  LongRunSampler(const Model& model, std::optional<double> burn_in)
      : model_(&model), burn_in_(burn_in) {}

  const Model* model_;
  std::optional<double> burn_in_;
  std::vector<std::uint32_t> series_;
};

}  // namespace shoal

#pragma once

#include <memory>
#include <string>

#include "host/ensemble/result.hpp"
#include "host/ensemble/runner.hpp"

namespace shoal {

/// Estimates one extinction curve by multilevel splitting.
class RareEvents {
 public:
  /// Refuses a name that is none of the model's extinctions.
  RareEvents(const Model& model, const std::string& name, Runner& plain);

  /// Refuses too few or too many particles.
  static void check(const Experiment& experiment);

  /// Replaces the curve in the experiment's plain result.
  void estimate(const Experiment& experiment, Result& result,
                const std::function<void(double)>& progress);

 private:
  const Model& model_;
  std::uint32_t condition_;
  Runner& plain_;
  std::unique_ptr<Runner> runner_;
};

}  // namespace shoal

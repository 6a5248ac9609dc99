#pragma once

#include <vector>

#include "host/backends/reference/flows.hpp"

namespace shoal::reference {

/// The stages of the implicit scheme.
class ImplicitStages {
 public:
  /// Prepares nothing if the system has another scheme.
  explicit ImplicitStages(const System& system);

  /// Solves change = known + kInnerStage * length * drift(start + change) from the guess in
  /// `change`, with the coefficients and noises at `share` of the way through the step.
  void solve(Path& path, const Point& point, const Stretch& stretch, const Domain& domain,
             Flows& flows, double share, const std::vector<double>& known,
             std::vector<double>& change);

 private:
  const System* system_;
  Tape linearised_;  ///< The drift, and then its Jacobian.
};

}  // namespace shoal::reference

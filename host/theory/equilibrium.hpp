#pragma once

#include <optional>
#include <span>

#include "analysis/local/linearization.hpp"
#include "analysis/local/mean_field.hpp"
#include "host/theory/findings.hpp"

namespace shoal::theory {

/// One of the costly parts of an equilibrium's findings, each of which has two entries.
struct EquilibriumPart {
  enum class Kind { kStabilityAlone, kMomentGrowth, kClosure, kStationary };
  Kind kind = Kind::kStabilityAlone;
  std::size_t entry = 0;

  friend bool operator==(const EquilibriumPart&, const EquilibriumPart&) = default;
};

struct EquilibriumRequest {
  /// The first equilibrium is allowed larger moment equations than the many on the boundary.
  bool is_first = false;
  /// If it is given, no other part is worked out, apart from the stability.
  std::optional<EquilibriumPart> only;
  /// The times of the courses, from the start of the run. Without any, there are no courses.
  std::span<const double> times;
};

EquilibriumFindings examine_equilibrium(const MeanField& field, const Values& values,
                                        const Linearization& linear,
                                        const EquilibriumRequest& request);

}  // namespace shoal::theory

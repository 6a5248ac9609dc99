#pragma once

#include <optional>
#include <span>

#include "host/system/system.hpp"

namespace shoal {

/// A comparison solved for one coordinate. It holds where the barrier holds or `always` is true.
struct Threshold {
  Barrier barrier;
  Expr always;

  Expr holds() const;
  /// The barrier; or one for each side, active in turn, if its side can change in time.
  std::vector<Barrier> with_fixed_sides() const;
};

/// Solves e < 0 (strict) or e <= 0, if `e` is a chain of monotone operations on one coordinate.
std::optional<Threshold> isolate(const Expr& e, bool strict,
                                 std::span<const Coordinate> coordinates);

}  // namespace shoal

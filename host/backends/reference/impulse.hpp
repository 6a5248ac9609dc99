#pragma once

#include <vector>

#include "host/backends/reference/path.hpp"

namespace shoal::reference {

/// Carries out an impulse, or the start.
class Impulse {
 public:
  explicit Impulse(const Firing& firing);

  /// Fires at the path's present time. `firings` is the number of earlier firings.
  void apply(Path& path, const Point& point, std::uint32_t firings);

 private:
  /// Queues the draws that the expressions use, each after the draws in its own arguments.
  void order_draws(std::span<const Expr> users);

  const Firing* firing_;
  Tape outputs_;  ///< For each jump the new coordinate, and whether it is clipped.
  std::vector<std::pair<std::size_t, Tape>> draws_;  ///< Each draw's index and arguments.
  std::vector<double> drawn_;
};

}  // namespace shoal::reference

#pragma once

#include <vector>

#include "host/backends/reference/bridge.hpp"

namespace shoal::reference {

/// Keeps a path's states in their domain: not below 0, within their walls, and fixed once absorbed.
class Domain {
 public:
  explicit Domain(const System& system);

  /// Sets `position` to the allowed place nearest to where a change leads.
  void place(const Path& path, const Point& point, const std::vector<double>& from,
             const std::vector<double>& change, std::vector<double>& position) const;
  double nearest_allowed(const Point& point, std::size_t state, double coordinate) const;
  /// Applies a change to Path::now, ignoring the walls and the truncation at 0.
  void move_freely(Path& path, const std::vector<double>& from,
                   const std::vector<double>& change) const;
  /// Applies reflection, absorption and truncation to the result of move_freely.
  void confine(Path& path, const Point& point, const Stretch& stretch);
  /// Sets the states that an extinction has absorbed to 0.
  void hold(const Path& path, std::vector<double>& position) const;
  /// Fails the path if a state is not finite.
  void check_finite(Path& path, const Point& point) const;

  bool is_held(const Path& path, std::size_t state) const;
  /// Whether a state with that coordinate is held, or has been absorbed by a wall.
  bool is_still(const Path& path, const Point& point, std::size_t state, double coordinate) const;

  /// The variance of a coordinate's bridge towards one side.
  double variance(const Path& path, const Point& point, const Stretch& stretch, std::size_t state,
                  double side, double rate) const;
  double variance(const Path& path, const Point& point, const Stretch& stretch, const Level& level,
                  const Level::Approach& approach) const;

 private:
  double level_of(const Point& point, std::size_t wall) const;
  void meet_wall(Path& path, const Point& point, const Stretch& stretch, std::size_t index);

  const System* system_;
  mutable std::vector<Tape> levels_;  ///< The level of each wall.
  std::vector<Tape> variance_rates_;  ///< The variance rate on each wall.
};

}  // namespace shoal::reference

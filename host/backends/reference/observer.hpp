#pragma once

#include <vector>

#include "host/backends/reference/domain.hpp"

namespace shoal::reference {

/// Follows a path's running statistics and extinction conditions.
class Observer {
 public:
  explicit Observer(const System& system);

  /// Updates conditions and running statistics over a stretch, and applies the walls to its end. On
  /// entry Path::now must hold the end as if there were no walls.
  void follow(Path& path, const Point& point, const Stretch& stretch, const Move& move);
  /// Checks conditions and extremes at the path's current values, until absorption changes nothing
  /// more. `time` is the end of the step, or the time of the event.
  void inspect(Path& path, const Point& point, double time);

  const Domain& domain() const { return domain_; }

 private:
  void watch_barrier(Path& path, const Point& point, const Stretch& stretch, std::size_t index);
  void integrate(Path& path, const Point& point, const Stretch& stretch, const Move& move,
                 std::size_t k);
  void follow_extreme(Path& path, const Point& point, const Stretch& stretch, std::size_t k);
  bool holds(const Path& path, const Point& point, std::size_t condition, double time);

  struct WatchedBarrier {
    std::size_t condition;
    Level level;
  };

  const System* system_;
  Domain domain_;
  std::vector<WatchedBarrier> barriers_;
  std::vector<Tape> rests_;      ///< Condition::rest of each condition.
  std::vector<Tape> arguments_;  ///< The argument of each accumulator.
  std::vector<Tape> bridges_;    ///< The bridge of each accumulator.
};

}  // namespace shoal::reference

#pragma once

#include <vector>

#include "host/backends/reference/domain.hpp"

namespace shoal::reference {

/// Follows a path's running statistics and extinction conditions.
class Observer {
 public:
  explicit Observer(const System& system);

  /// Looks at what happened within a stretch, whose end Path::now has as if there were no walls,
  /// and puts that end where it belongs.
  void follow(Path& path, const Point& point, const Stretch& stretch, const Move& move);
  /// Looks at the path as it stands, until absorption changes nothing more. `time` is the end of
  /// the step, or that of the event.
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
  std::vector<Tape> rests_;      ///< For each condition.
  std::vector<Tape> arguments_;  ///< For each accumulator.
  std::vector<Tape> bridges_;    ///< Likewise.
};

}  // namespace shoal::reference

#pragma once

#include <vector>

#include "host/backends/reference/path.hpp"

namespace shoal::reference {

/// Follows a path's running statistics and extinction conditions, and absorbs states.
class Observer {
 public:
  explicit Observer(const System& system);

  /// Sets the absorbed states to zero.
  void hold(const Path& path, std::vector<double>& position) const;
  /// Looks at what happened within a stretch.
  void follow(Path& path, const Point& point, const Stretch& stretch);
  /// Looks at the path as it stands, until absorption changes nothing more.
  void inspect(Path& path, const Point& point);

 private:
  bool is_held(const Path& path, std::size_t state) const;
  /// The variance that the stretch adds to a coordinate.
  double variance(const Path& path, const Point& point, const Stretch& stretch, std::size_t state,
                  Tape& rate) const;
  void watch_barrier(Path& path, const Point& point, const Stretch& stretch, std::size_t index);
  void accumulate(Path& path, const Point& point, const Stretch& stretch, std::size_t k);
  bool holds(const Path& path, const Point& point, std::size_t condition);

  struct WatchedBarrier {
    std::size_t condition;
    const Barrier* barrier;
    Tape side_and_level;
    Tape variance_rate;
  };

  const System* system_;
  std::vector<WatchedBarrier> barriers_;
  std::vector<Tape> rests_;           ///< For each condition.
  std::vector<Tape> arguments_;       ///< For each accumulator.
  std::vector<Tape> variance_rates_;  ///< For each state.
};

}  // namespace shoal::reference

#pragma once

#include <vector>

#include "host/backends/reference/bridge.hpp"

namespace shoal::reference {

/// Keeps a path in its domain, and follows its running statistics and extinction conditions.
class Observer {
 public:
  explicit Observer(const System& system);

  /// Sets `position` to where a change leads, with populations cut off and held at zero.
  void place(const Path& path, const std::vector<double>& from, const std::vector<double>& change,
             std::vector<double>& position) const;
  /// Fails the path if a state is not finite.
  void check_finite(Path& path, const Point& point) const;
  /// Looks at what happened within a stretch.
  void follow(Path& path, const Point& point, const Stretch& stretch);
  /// Looks at the path as it stands, until absorption changes nothing more. `time` is the end of
  /// the step, or that of the event.
  void inspect(Path& path, const Point& point, double time);
  /// The variance of a coordinate's bridge towards one side.
  double variance(const Path& path, const Point& point, const Stretch& stretch, std::size_t state,
                  double side, Tape& rate) const;

 private:
  bool is_held(const Path& path, std::size_t state) const;
  void hold(const Path& path, std::vector<double>& position) const;
  void watch_barrier(Path& path, const Point& point, const Stretch& stretch, std::size_t index);
  void accumulate(Path& path, const Point& point, const Stretch& stretch, std::size_t k);
  bool holds(const Path& path, const Point& point, std::size_t condition, double time);

  struct WatchedBarrier {
    std::size_t condition;
    Level level;
  };

  const System* system_;
  std::vector<WatchedBarrier> barriers_;
  std::vector<Tape> rests_;           ///< For each condition.
  std::vector<Tape> arguments_;       ///< For each accumulator.
  std::vector<Tape> variance_rates_;  ///< For each state.
};

}  // namespace shoal::reference

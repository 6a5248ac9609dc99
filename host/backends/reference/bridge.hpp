#pragma once

#include "host/backends/reference/path.hpp"

namespace shoal::reference {

/// The draw that decides how low (side 1) or how high a coordinate went within a stretch.
double bridge_uniform(const Path& path, const Stretch& stretch, std::size_t state, double side);

/// A barrier with its expressions ready to evaluate.
class Level {
 public:
  explicit Level(const Barrier& barrier);

  /// The distances at a stretch's ends, which are negative beyond the barrier.
  struct Gaps {
    double side;
    double level;  ///< At the step's start.
    double from;
    double to;
  };
  /// `end` is the coordinate at the stretch's end.
  Gaps gaps(const Point& point, const Stretch& stretch, double end);
  bool is_past(double gap) const { return barrier_->strict ? gap < 0 : gap <= 0; }
  bool holds(const Point& point, const Moment& moment);

  std::size_t state() const { return barrier_->state; }
  Tape& variance_rate() { return variance_rate_; }

 private:
  const Barrier* barrier_;
  Tape side_and_level_;
  Tape variance_rate_;
};

/// Whether a Brownian bridge with these ends and this variance reaches the barrier.
bool touches(const Path& path, const Stretch& stretch, std::size_t state, const Level::Gaps& gaps,
             double variance);

}  // namespace shoal::reference

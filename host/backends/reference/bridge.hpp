#pragma once

#include "host/backends/reference/path.hpp"

namespace shoal::reference {

/// The draw that decides how low (side 1) or how high a coordinate went within a stretch.
double bridge_uniform(const Path& path, const Stretch& stretch, std::size_t state, double side);

/// A barrier with its expressions ready to evaluate.
class Level {
 public:
  explicit Level(const Barrier& barrier);

  /// The position of a stretch relative to the barrier. The gaps at its ends are negative beyond
  /// the barrier.
  struct Approach {
    double side;
    double level;  ///< The barrier's level at the step's start.
    double from;
    double to;
    double variance_rate;
    double standoff;
  };
  /// Path::now must have the noises of the stretch's end. `time` is when coefficients are read, and
  /// `counter` the number of a trigger barrier's next firing. Returns nothing if the guard does not
  /// hold.
  std::optional<Approach> approach(const Path& path, const Point& point, const Stretch& stretch,
                                   const std::vector<double>& end, double time, double counter = 0);
  bool is_past(double gap) const { return barrier_->strict ? gap < 0 : gap <= 0; }
  /// Whether the barrier holds. Always false for a curved barrier, which Condition::rest covers.
  bool holds(const Point& point, const Moment& moment);

  std::size_t state() const { return barrier_->state; }
  bool is_curved() const { return barrier_->gap.has_value(); }

 private:
  double curved_gap(const Point& point, const Stretch& stretch, const Moment& moment, double time,
                    double counter);

  const Barrier* barrier_;
  Tape side_and_level_;
  Tape bridge_;
  Tape guard_;
  Tape gap_;
};

/// Whether a Brownian bridge with these ends and this variance reaches the barrier.
bool touches(const Path& path, const Stretch& stretch, std::size_t state,
             const Level::Approach& approach, double variance);

}  // namespace shoal::reference

#pragma once

#include <vector>

#include "host/backends/reference/path.hpp"

namespace shoal::reference {

/// The noises that fade at the edge of a state's range, and their skewed increments near it.
class Fading {
 public:
  explicit Fading(const System& system);

  bool is_near_edge(const Point& point, const Stretch& stretch);
  bool passes_edge(const Point& point, const Stretch& stretch, const std::vector<double>& change);
  /// Sets the increments of the fading noises to 0.
  void leave_out(std::vector<double>& increments) const;
  /// Gives the fading noises their skewed increments, with the strengths at `middle`. On entry
  /// `end` is where the stretch leads without those noises, and on return where it leads with them.
  void skew(const Point& point, const Stretch& stretch, const Moment& middle,
            std::vector<double>& end, std::vector<double>& increments);
  /// Makes the change end on the edges that `end` has reached.
  void land(const Point& point, const Stretch& stretch, const std::vector<double>& end,
            std::vector<double>& change);

 private:
  struct Share {
    std::size_t state;
    double strength;
    double low;
    double high;
    double feedback;
  };
  std::vector<Share> shares_at(const Point& point, const Stretch& stretch, const Moment& moment);

  const System* system_;
  Tape near_edge_;
  Tape shares_;
};

}  // namespace shoal::reference

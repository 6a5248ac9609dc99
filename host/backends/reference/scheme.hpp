#pragma once

#include <span>
#include <vector>

#include "host/backends/reference/observer.hpp"

namespace shoal::reference {

/// The system's scheme, over one stretch.
class Scheme {
 public:
  explicit Scheme(const System& system);

  /// What the stretch adds to each coordinate. Path::now must have the noises of its end; its
  /// position is used as scratch space.
  void find_change(Path& path, const Point& point, const Stretch& stretch, const Observer& observer,
                   std::vector<double>& change);
  /// Adds what these Wiener increments would do at the stretch's start.
  void add_shock(const Point& point, const Stretch& stretch, std::span<const double> increments,
                 std::vector<double>& change);

  /// When the scheme reads time-dependent coefficients.
  double coefficient_time(const Stretch& stretch) const {
    return stretch.step_start + system_->coefficient_share() * stretch.step_length;
  }

 private:
  void add_second_order(const Path& path, const Point& point, const Stretch& stretch,
                        std::vector<double>& change);

  /// Where a non-zero entry of the diffusion matrix belongs.
  struct Entry {
    std::size_t state;
    std::size_t wiener;
  };

  const System* system_;
  Tape drift_;
  Tape diffusion_;
  std::vector<Entry> entries_;
  Tape milstein_;
  Tape second_order_;
  std::vector<double> signs_;  ///< Empty unless the second-order terms use them.
  std::vector<double> first_drift_;
};

}  // namespace shoal::reference

#pragma once

#include <array>
#include <span>
#include <vector>

#include "host/backends/reference/fading.hpp"
#include "host/backends/reference/implicit.hpp"

namespace shoal::reference {

/// The system's scheme, over one stretch.
class Scheme {
 public:
  explicit Scheme(const System& system);

  /// Path::now must have the noises of the stretch's end.
  void find_move(Path& path, const Point& point, const Stretch& stretch, const Domain& domain,
                 Move& move);
  /// Adds what these Wiener increments would do with the strengths at a moment.
  void add_shock(const Point& point, const Stretch& stretch, const Moment& moment,
                 std::span<const double> increments, std::vector<double>& change);

  double coefficient_time(const Stretch& stretch) const {
    return reference::coefficient_time(*system_, stretch);
  }

 private:
  /// The inputs for finding one move.
  struct Task {
    Path& path;
    const Point& point;
    const Stretch& stretch;
    const Domain& domain;
  };

  void take_first_stage(const Task& task, Move& move);
  void move_in_one_stage(const Task& task, Move& move);
  void move_by_heun(const Task& task, Move& move);
  void move_implicitly(const Task& task, Move& move);
  void set_stage(const Task& task, Move& move);
  void add_fading_noise(const Task& task, Move& move);
  /// Sets the increments and the signs that the scheme takes, with or without the fading noises.
  void set_noise(const Task& task, bool defers_fading);
  /// Adds Milstein's terms, or those of second order.
  void add_higher_terms(const Task& task, std::vector<double>& shock);

  /// Where a non-zero entry of the diffusion matrix belongs.
  struct Entry {
    std::size_t state;
    std::size_t wiener;
  };

  const System* system_;
  Flows flows_;
  Fading fading_;
  ImplicitStages implicit_;
  Tape diffusion_;
  std::vector<Entry> entries_;
  Tape milstein_;
  Tape second_order_;
  std::vector<double> increments_;
  std::array<double, 2> lengths_{};  ///< See System::increment_variance.
  std::vector<double> signs_;        ///< Empty unless the scheme uses them.
  std::vector<double> first_drift_;
  std::vector<double> shock_;
};

}  // namespace shoal::reference

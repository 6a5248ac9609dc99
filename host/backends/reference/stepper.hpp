#pragma once

#include <span>
#include <vector>

#include "host/backends/reference/observer.hpp"
#include "host/backends/reference/path.hpp"

namespace shoal::reference {

/// Moves one path at a time by interpreting the system's expressions in double precision. It shares
/// no stepping code with kernels/, so that each checks the other. A thread needs its own copy.
class Stepper {
 public:
  explicit Stepper(const System& system);

  Path start(const Point& point, const Stream& stream, double time);
  void step(Path& path, const Point& point, std::uint32_t number, double time, double h);
  void apply_impulse(Path& path, const Point& point, const kernels::Segment& firing);
  /// The path's value in each row of a save.
  std::vector<double> save(const Path& path, const Point& point, double time);

 private:
  void draw_noise(Path& path, std::uint32_t number, double h);
  double time_to_next_cut(const Path& path) const;
  void move(Path& path, const Point& point);
  void advance_position(Path& path) const;
  void check_finite(Path& path, const Point& point) const;

  /// Where a non-zero entry of the diffusion matrix belongs.
  struct Entry {
    std::size_t state;
    std::size_t wiener;
  };

  const System* system_;
  Observer observer_;
  Tape initial_;
  Tape drift_;
  Tape diffusion_;
  std::vector<Entry> entries_;
  Tape milstein_;
  Tape series_;
  std::vector<Tape>
      impulses_;  ///< For each assignment the new coordinate, and whether it is clipped.

  // Scratch space for one step.
  Stretch stretch_;
  std::vector<double> step_increments_;
  std::vector<double> increments_;
  std::vector<double> first_noise_;
  std::vector<double> drift_values_;
  std::vector<double> shock_;
};

}  // namespace shoal::reference

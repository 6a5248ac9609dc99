#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/backends/reference/crossings.hpp"
#include "host/backends/reference/stability.hpp"

namespace shoal::reference {

/// Moves one path at a time by interpreting the system's expressions in double precision. It shares
/// no stepping code with kernels/, so that each checks the other. A thread needs its own copy.
class Stepper {
 public:
  explicit Stepper(const System& system);

  /// Does what a segment asks, unless that is a save. Path::stream must be set.
  void pass(Path& path, const Point& point, const kernels::Segment& segment);
  /// The path's value in each row of a save.
  std::vector<double> save(const Path& path, const Point& point, double time);

 private:
  void start(Path& path, const Point& point, const kernels::Segment& segment);
  void step(Path& path, const Point& point, const kernels::Segment& segment, std::uint32_t n);
  void draw_normals(const Path& path, std::uint32_t number, double h);
  void correlate_normals(const Point& point, const kernels::Segment& segment);
  void move_noises(Path& path, double h);
  void begin_stretch(Path& path, double remaining);
  /// Takes the next stretch of the step, and returns its length.
  double take_stretch(Path& path, const Point& point, double remaining);

  const System* system_;
  Observer observer_;
  Scheme scheme_;
  Stability stability_;
  Triggers triggers_;
  Crossings crossings_;
  Impulse start_;
  std::vector<Impulse> impulses_;
  Tape series_;
  std::vector<std::size_t> correlated_;
  bool has_conditions_;

  // Scratch space for one step.
  Stretch stretch_;
  std::vector<double> normals_;
  std::vector<double> increments_;  ///< The Wiener increments over the rest of the step.
  std::vector<double> first_noise_;
  Move move_;
};

}  // namespace shoal::reference

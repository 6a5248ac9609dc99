#pragma once

#include <cstdint>

#include "host/backends/reference/stream.hpp"
#include "host/expression/tape.hpp"
#include "host/model/model.hpp"

namespace shoal::reference {

/// One coloured noise along one path.
class Noise {
 public:
  /// Draws its start. `index` is its place among the model's coloured noises.
  Noise(const ColouredNoise& noise, std::size_t index, const Bindings& parameters,
        const Stream& stream);

  double value() const { return value_; }
  /// For a switching noise, the time until it is next drawn.
  double wait() const { return wait_; }

  // Each of these moves the noise on by `h`, and returns its integral over that time.
  double diffuse(double h, double first_normal, double second_normal);
  double switch_through(double h, const Stream& stream);

  /// Lets time pass up to the next switch at most, and makes the switch if it is `due`.
  void pass(double h, bool due, const Stream& stream);

 private:
  void redraw(const Stream& stream);

  std::size_t index_;
  double tau_;
  double variance_;
  double mean_;
  double q_;
  double amplitude_;
  double value_ = 0;
  double wait_ = 0;
  std::uint32_t switches_ = 0;
};

}  // namespace shoal::reference

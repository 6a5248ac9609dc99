#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "host/backends/reference/stream.hpp"
#include "host/expression/tape.hpp"
#include "host/model/model.hpp"
#include "kernels/launch.hpp"

namespace shoal::reference {

/// One coloured noise along one path.
class Noise {
 public:
  /// Draws the noise's initial value. `index` is its place among the model's coloured noises, and
  /// `chain` its table if it is a Markov noise.
  Noise(const ColouredNoise& noise, std::size_t index, const Bindings& parameters,
        std::span<const double> chain, const Stream& stream, double start_normal);

  double value() const { return value_; }
  /// For a switching noise, the time until it is next drawn.
  double wait() const { return wait_; }

  // Each of these moves the noise on by `h`, and returns its integral over that time.
  double diffuse(double h, double first_normal, double second_normal);
  double switch_through(double h, const Stream& stream);

  /// Lets time pass up to the next switch at most, and makes the switch if it is `due`.
  void pass(double h, bool due, const Stream& stream);
  /// Draws the time to the next switch again.
  void renew(const Stream& stream);

  /// The normals for both halves of a step of an OU noise, which together give the noise that the
  /// first two of `normals` give over the whole. The other two are new.
  std::array<double, 4> refined(double half, const std::array<double, 4>& normals) const;

 private:
  void redraw(const Stream& stream);
  double mean_wait() const;

  std::size_t index_;
  double tau_;
  double variance_;
  double mean_;
  double q_;
  double amplitude_;
  std::span<const double> chain_;
  kernels::ChainTable layout_;
  std::uint32_t level_ = 0;
  double value_ = 0;
  double wait_ = 0;
  std::uint32_t switches_ = 0;
};

}  // namespace shoal::reference

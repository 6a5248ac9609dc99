#pragma once

#include <memory>
#include <span>
#include <vector>

namespace shoal {

/// Discrete Fourier transforms of real sequences, padded with zeros to one size. Each thread needs
/// its own.
class Fourier {
 public:
  /// The size must be a multiple of 4.
  explicit Fourier(std::size_t size);
  ~Fourier();

  /// Adds the squared magnitudes at the size/2 + 1 lowest frequencies.
  void add_power(std::span<const double> values, std::span<double> power);
  /// The sums of lagged products of the sequences that gave this power, at each lag.
  std::vector<double> lagged_products(std::span<const double> power);

 private:
  struct Work;
  std::unique_ptr<Work> work_;
};

}  // namespace shoal

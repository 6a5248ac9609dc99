#pragma once

#include <Random123/philox.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "kernels/random/addresses.hpp"

namespace shoal::reference {

/// One path's random numbers, from Random123's Philox and libm.
class Stream {
 public:
  Stream(std::uint64_t seed, std::uint64_t path) : seed_(seed), path_(path) {}

  static std::uint64_t block(kernels::Purpose purpose, std::size_t source, std::uint32_t piece,
                             std::uint32_t number) {
    return std::uint64_t{kernels::upper_address(purpose, source, piece)} << 32 | number;
  }

  std::array<std::uint32_t, 4> words(std::uint64_t block) const {
    const auto drawn = r123::Philox4x32()({{low(block), high(block), low(path_), high(path_)}},
                                          {{low(seed_), high(seed_)}});
    return {drawn[0], drawn[1], drawn[2], drawn[3]};
  }

  double uniform(std::uint64_t block, std::size_t word) const {
    return to_uniform(words(block)[word]);
  }

  /// Box and Muller's transformation: each pair of words gives two normals, the sine's first.
  double normal(std::uint64_t block, std::size_t index) const {
    const auto drawn = words(block);
    const std::size_t pair = index / 2 * 2;
    const double angle = 2 * std::numbers::pi * to_uniform(drawn[pair + 1]);
    return std::sqrt(-2 * std::log(to_uniform(drawn[pair]))) *
           (index == pair ? std::sin(angle) : std::cos(angle));
  }

  /// The n-th normal of those that drive the steps.
  double increment(std::uint64_t n) const {
    return normal(block(kernels::Purpose::kIncrements, 0, 0, 0) + n / 4, n % 4);
  }

 private:
  static std::uint32_t low(std::uint64_t x) { return static_cast<std::uint32_t>(x); }
  static std::uint32_t high(std::uint64_t x) { return static_cast<std::uint32_t>(x >> 32); }
  static double to_uniform(std::uint32_t word) { return (word + 0.5) * 0x1p-32; }

  std::uint64_t seed_;
  std::uint64_t path_;
};

}  // namespace shoal::reference

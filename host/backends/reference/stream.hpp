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

  struct Block {
    std::array<std::uint32_t, 4> words;

    double uniform(std::size_t word) const { return (words[word] + 0.5) * 0x1p-32; }

    /// Box and Muller's transformation: each pair of words gives two normals, the sine's first.
    double normal(std::size_t index) const {
      const std::size_t pair = index / 2 * 2;
      const double angle = 2 * std::numbers::pi * uniform(pair + 1);
      return std::sqrt(-2 * std::log(uniform(pair))) *
             (index == pair ? std::sin(angle) : std::cos(angle));
    }
  };

  Block at(std::uint64_t block) const {
    const auto drawn = r123::Philox4x32()({{low(block), high(block), low(path_), high(path_)}},
                                          {{low(seed_), high(seed_)}});
    return {{drawn[0], drawn[1], drawn[2], drawn[3]}};
  }

  Block at(kernels::Purpose purpose, std::size_t source, std::uint32_t piece,
           std::uint64_t number) const {
    return at((std::uint64_t{kernels::upper_address(purpose, source, piece)} << 32) + number);
  }

  /// The n-th normal of those that drive the steps, or that refine them.
  double increment(std::uint64_t n, kernels::Purpose use = kernels::Purpose::kIncrements) const {
    return at(use, 0, 0, n / 4).normal(n % 4);
  }

  /// The stream that holds the draws of that piece of a step.
  Stream for_piece(std::uint32_t piece) const {
    return {seed_, path_ + piece / kernels::kAddressedPieces * kernels::kSubsequencesOfPaths};
  }

 private:
  static std::uint32_t low(std::uint64_t x) { return static_cast<std::uint32_t>(x); }
  static std::uint32_t high(std::uint64_t x) { return static_cast<std::uint32_t>(x >> 32); }

  std::uint64_t seed_;
  std::uint64_t path_;
};

}  // namespace shoal::reference

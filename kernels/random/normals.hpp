#pragma once

#include "kernels/random/addresses.hpp"
#include "kernels/random/philox.hpp"

namespace shoal::kernels {

/// Two normals, in cuRAND's order. No pair of words makes them infinite.
template <class T>
SHOAL_INLINE void box_muller(const Words& radial, const Words& angular, Lanes<T>& first,
                             Lanes<T>& second, T variance = 1) {
  const Lanes<T> radius = sqrt(scaled_log(uniform<T>(radial), -2 * variance));
  Lanes<T> sine;
  Lanes<T> cosine;
  sincos_of_word(angular, sine, cosine);
  first = radius * sine;
  second = radius * cosine;
}

template <class T>
SHOAL_INLINE Lanes<T> first_normal(const Block& words) {
  Lanes<T> first;
  Lanes<T> second;
  box_muller<T>(words[0], words[1], first, second);
  return first;
}

template <class T>
SHOAL_ROUTINE void draw_normals(const Stream& stream, U32 lower, U32 upper,
                                Array<Lanes<T>, 4>& normals, T variance = 1) {
  const Block words = philox(stream, lower, upper);
  for (int i = 0; i < 4; i += 2)
    box_muller<T>(words[i], words[i + 1], normals[i], normals[i + 1], variance);
}

/// The Wiener increments that drive equal steps: PerStep of them for each, with no word wasted.
template <class T, int PerStep, Purpose Use = Purpose::kIncrements>
class Increments {
 public:
  SHOAL_INLINE Increments(const Stream& stream, U32 first_step, T step_length)
      : stream_(stream), step_length_(step_length) {
    if (place_in_block(first_step, 0) != 0) refill(first_step, 0);
  }

  /// The steps must be taken in order.
  SHOAL_INLINE Array<Lanes<T>, PerStep> take(U32 step) {
    Array<Lanes<T>, PerStep> normals;
    SHOAL_UNROLL
    for (int index = 0; index < PerStep; ++index) normals[index] = take(step, index);
    return normals;
  }

 private:
  SHOAL_INLINE Lanes<T> take(U32 step, int index) {
    const U32 place = place_in_block(step, index);
    // With an even number in each step, only the half of the block is unknown until run time.
    const bool second = PerStep % 2 == 0 ? index % 2 == 1 : place % 2 == 1;
    const bool first_half =
        PerStep % 2 == 0 ? (step * (PerStep / 2) + index / 2) % 2 == 0 : place < 2;
    if (first_half && !second) refill(step, index);
    // Registers cannot be indexed.
    if constexpr (kLanes == 1)
      return select(first_half, select(second, block_[1], block_[0]),
                    select(second, block_[3], block_[2]));
    return block_[place];
  }

  SHOAL_INLINE static U32 place_in_block(U32 step, int index) {
    return (step * PerStep + index) % 4;
  }

  SHOAL_INLINE void refill(U32 step, int index) {
    const U64 block = (U64{step} * PerStep + index) / 4;
    draw_normals<T>(stream_, static_cast<U32>(block),
                    upper_address(Use, 0) | static_cast<U32>(block >> 32), block_, step_length_);
  }

  const Stream& stream_;
  T step_length_;
  Array<Lanes<T>, 4> block_{};
};

}  // namespace shoal::kernels

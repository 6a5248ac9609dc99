#pragma once

#include "kernels/random/addresses.hpp"
#include "kernels/random/philox.hpp"

namespace shoal::kernels {

/// Two standard normals, in cuRAND's order. No pair of words makes them infinite.
template <class T>
SHOAL_INLINE void box_muller(const Words& radial, const Words& angular, Lanes<T>& first,
                             Lanes<T>& second) {
  const Lanes<T> radius = sqrt(2 * minus_log(uniform<T>(radial)));
  Lanes<T> sine;
  Lanes<T> cosine;
  sincos_of_word(angular, sine, cosine);
  first = radius * sine;
  second = radius * cosine;
}

template <class T>
SHOAL_ROUTINE void draw_normals(const Stream& stream, U32 lower, U32 upper,
                                Array<Lanes<T>, 4>& normals) {
  const Block words = philox(stream, lower, upper);
  for (int i = 0; i < 4; i += 2) box_muller<T>(words[i], words[i + 1], normals[i], normals[i + 1]);
}

/// The normals that drive the steps: PerStep of them for each step, with no word wasted.
template <class T, int PerStep>
class Increments {
 public:
  SHOAL_INLINE Increments(const Stream& stream, U32 first_step) : stream_(stream) {
    if (place_in_block(first_step, 0) != 0) refill(first_step, 0);
  }

  /// Each step must take all its normals, in order.
  SHOAL_INLINE Lanes<T> take(U32 step, int index) {
    const U32 place = place_in_block(step, index);
    if (place == 0) refill(step, index);
    // Registers cannot be indexed.
    if constexpr (kLanes == 1)
      return select(place < 2, select(place == 0, block_[0], block_[1]),
                    select(place == 2, block_[2], block_[3]));
    return block_[place];
  }

 private:
  SHOAL_INLINE static U32 place_in_block(U32 step, int index) {
    return (step * PerStep + index) % 4;
  }

  SHOAL_INLINE void refill(U32 step, int index) {
    const U64 block = (U64{step} * PerStep + index) / 4;
    draw_normals<T>(stream_, static_cast<U32>(block),
                    upper_address(Purpose::kIncrements, 0) | static_cast<U32>(block >> 32), block_);
  }

  const Stream& stream_;
  Array<Lanes<T>, 4> block_{};
};

}  // namespace shoal::kernels

#pragma once

#include "kernels/random/normals.hpp"

namespace shoal::kernels {

/// The Wiener increments for runs of equal steps, PerStep for each step, with no random word
/// wasted. They are drawn `Blocks` blocks at a time.
template <class T, int PerStep, int Blocks = kBlocksAbreast, Purpose Use = Purpose::kIncrements>
class Increments {
 public:
  SHOAL_INLINE explicit Increments(const Stream& stream) : stream_(stream) {}

  /// Starts a run of steps. It must follow the last run, if there was one, whose unused normals
  /// serve on if its steps were as long.
  SHOAL_INLINE void start(U32 first_step, T step_length) {
    if (step_length == step_length_) return;
    step_length_ = step_length;
    if (place_of(first_step, 0) != 0) refill(first_step, 0);
  }

  /// The steps must be taken in order.
  SHOAL_INLINE Array<Lanes<T>, PerStep> take(U32 step) {
    Array<Lanes<T>, PerStep> normals;
    SHOAL_UNROLL
    for (int index = 0; index < PerStep; ++index) {
      if constexpr (kLanes == 1) {
        normals[index] = take_from_registers(step, index);
      } else {
        if (place_of(step, index) == 0) refill(step, index);
        normals[index] = held_[place_of(step, index)];
      }
    }
    return normals;
  }

 private:
  static constexpr int kHeld = 4 * Blocks;

  /// Chooses a held normal with select(), because a GPU's registers cannot be indexed.
  SHOAL_INLINE Lanes<T> take_from_registers(U32 step, int index) {
    const U32 place = place_of(step, index);
    // If PerStep is even, only which half of the block is needed depends on the step.
    const bool second = PerStep % 2 == 0 ? index % 2 == 1 : place % 2 == 1;
    const bool first_half =
        PerStep % 2 == 0 ? (step * (PerStep / 2) + index / 2) % 2 == 0 : place < 2;
    if (first_half && !second) refill(step, index);
    return select(first_half, select(second, held_[1], held_[0]),
                  select(second, held_[3], held_[2]));
  }

  SHOAL_INLINE static U32 place_of(U32 step, int index) { return (step * PerStep + index) % kHeld; }

  SHOAL_INLINE void refill(U32 step, int index) {
    const U64 block = (U64{step} * PerStep + index) / kHeld * Blocks;
    const U32 upper = upper_address(Use, 0) | static_cast<U32>(block >> 32);
    if constexpr (Blocks == 1) {
      draw_normals<T>(stream_, static_cast<U32>(block), upper, held_, step_length_);
    } else {
      draw_abreast(stream_, static_cast<U32>(block), upper, held_, step_length_);
    }
  }

  /// As box_muller does, but with all logarithms first, whose latencies then overlap.
  SHOAL_ROUTINE static void draw_abreast(const Stream& stream, U32 lower, U32 upper,
                                         Array<Lanes<T>, kHeld>& normals, T variance) {
    const Array<Block, Blocks> blocks = philox_abreast<Blocks>(stream, lower, upper);
    Array<Lanes<T>, kHeld / 2> squares;
#pragma GCC unroll 8
    for (int i = 0; i < kHeld; i += 2)
      squares[i / 2] = squared_radius(blocks[i / 4][i % 4], variance);
#pragma GCC unroll 8
    for (int i = 0; i < kHeld; i += 2)
      turn<T>(sqrt(squares[i / 2]), blocks[i / 4][i % 4 + 1], normals[i], normals[i + 1]);
  }

  const Stream& stream_;
  T step_length_ = -1;
  Array<Lanes<T>, kHeld> held_{};
};

}  // namespace shoal::kernels

#pragma once

#include "kernels/random/addresses.hpp"
#include "kernels/random/philox.hpp"

namespace shoal::kernels {

/// The words that give the extremes of bridges. One block serves four steps, so a CPU keeps its
/// latest blocks. A GPU has no registers to spare for that.
class BridgeWords {
 public:
  SHOAL_INLINE Words at(const Stream& stream, U32 step, U32 piece, int state, bool is_low) {
    const U32 upper =
        upper_address(is_low ? Purpose::kLowPassage : Purpose::kHighPassage, state, piece);
    if constexpr (kKept == 0) {
      const Block words = philox(stream, step / 4, upper);
      const bool is_even = step % 2 == 0;
      return select(step % 4 < 2, select(is_even, words[0], words[1]),
                    select(is_even, words[2], words[3]));
    } else {
      Kept& kept = kept_[(2 * state + (is_low ? 0 : 1)) % kKept];
      if (kept.lower != step / 4 || kept.upper != upper || kept.path_high != stream.path_high)
        kept = {step / 4, upper, stream.path_high, philox(stream, step / 4, upper)};
      return kept.words[static_cast<int>(step % 4)];
    }
  }

 private:
  static constexpr int kKept = kLanes == 1 ? 0 : 4;

  struct Kept {
    U32 lower = 0;
    U32 upper = 0;  ///< No bridge has the address 0.
    U32 path_high = 0;
    Block words;
  };
  Array<Kept, kKept> kept_;
};

}  // namespace shoal::kernels

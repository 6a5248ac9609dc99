#pragma once

#include <arm_neon.h>

#include "kernels/lanes/targets/bitwise.hpp"

namespace shoal::kernels::target {

SHOAL_INLINE Floats fma(Floats a, Floats b, Floats c) { return vfmaq_f32(c, a, b); }
SHOAL_INLINE Doubles fma(Doubles a, Doubles b, Doubles c) { return vfmaq_f64(c, a, b); }
SHOAL_INLINE Floats sqrt(Floats x) { return vsqrtq_f32(x); }
SHOAL_INLINE Doubles sqrt(Doubles x) { return vsqrtq_f64(x); }
SHOAL_INLINE Floats floor(Floats x) { return vrndmq_f32(x); }
SHOAL_INLINE Doubles floor(Doubles x) { return vrndmq_f64(x); }

SHOAL_INLINE void multiply_wide(Uints a, U32 b, Uints& high, Uints& low) {
  const uint32x4_t first = vreinterpretq_u32_u64(vmull_n_u32(vget_low_u32(a), b));
  const uint32x4_t second = vreinterpretq_u32_u64(vmull_high_n_u32(a, b));
  high = vuzp2q_u32(first, second);
  low = vuzp1q_u32(first, second);
}

}  // namespace shoal::kernels::target

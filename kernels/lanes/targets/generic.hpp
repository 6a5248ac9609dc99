#pragma once

#include "kernels/lanes/targets/bitwise.hpp"

// Any other processor, such as an x86 without AVX2.

namespace shoal::kernels::target {

template <class V>
SHOAL_INLINE V fma(V a, V b, V c) {
  return a * b + c;
}
template <class V>
SHOAL_INLINE V sqrt(V x) {
  for (unsigned i = 0; i < sizeof(x) / sizeof(x[0]); ++i) x[i] = __builtin_sqrt(x[i]);
  return x;
}
template <class V>
SHOAL_INLINE V floor(V x) {
  for (unsigned i = 0; i < sizeof(x) / sizeof(x[0]); ++i) x[i] = __builtin_floor(x[i]);
  return x;
}

SHOAL_INLINE void multiply_wide(Uints a, U32 b, Uints& high, Uints& low) {
  using Products = Vector<U64, 2 * kVectorBytes>;
  high = __builtin_convertvector(__builtin_convertvector(a, Products) * b >> 32, Uints);
  low = a * b;
}

}  // namespace shoal::kernels::target

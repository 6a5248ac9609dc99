#pragma once

#include "kernels/lanes/targets/wide_flags.hpp"

// Selection by plain bit operations, for vectors of 16 bytes.

namespace shoal::kernels::target {

template <class V>
SHOAL_INLINE V select(Flags m, V a, V b) {
  return as<V>((m & as<Uints>(a)) | (~m & as<Uints>(b)));
}
template <class V>
SHOAL_INLINE V clamp(V x, V low, V high) {
  return select(less(x, low), low, select(less(high, x), high, x));
}
SHOAL_INLINE bool any(Flags flags) {
  const auto halves = as<Vector<U64>>(flags);
  return (halves[0] | halves[1]) != 0;
}

}  // namespace shoal::kernels::target

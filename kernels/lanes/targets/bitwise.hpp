#pragma once

#include "kernels/lanes/targets/wide_flags.hpp"

// What vectors of 16 bytes do with plain operations on their bits and elements.

namespace shoal::kernels::target {

template <class V>
SHOAL_INLINE V select(Flags m, V a, V b) {
  return as<V>((m & as<Uints>(a)) | (~m & as<Uints>(b)));
}
template <class V>
SHOAL_INLINE V min(V a, V b) {
  return select(less(b, a), b, a);
}
template <class V>
SHOAL_INLINE V max(V a, V b) {
  return select(less(a, b), b, a);
}
SHOAL_INLINE Doubles lower_half(Floats x) { return Doubles{x[0], x[1]}; }
SHOAL_INLINE Doubles upper_half(Floats x) { return Doubles{x[2], x[3]}; }
SHOAL_INLINE Floats from_halves(Doubles lower, Doubles upper) {
  return __builtin_convertvector((Vector<double, 32>{lower[0], lower[1], upper[0], upper[1]}),
                                 Floats);
}
SHOAL_INLINE bool any(Flags flags) {
  const auto halves = as<Vector<U64>>(flags);
  return (halves[0] | halves[1]) != 0;
}

}  // namespace shoal::kernels::target

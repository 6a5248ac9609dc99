#pragma once

#include "kernels/lanes/targets/vector.hpp"

// Comparisons for every instruction set that has no mask registers.

namespace shoal::kernels::target {

/// Comparisons yield elements of all ones or all zeros.
using Flags = Uints;
template <class V>
SHOAL_INLINE Flags less(V a, V b) {
  return as<Flags>(a < b);
}
template <class V>
SHOAL_INLINE Flags at_most(V a, V b) {
  return as<Flags>(a <= b);
}
template <class V>
SHOAL_INLINE Flags equal(V a, V b) {
  return as<Flags>(a == b);
}
template <class T>
SHOAL_INLINE Flags invert(Flags flags) {
  return ~flags;
}

}  // namespace shoal::kernels::target

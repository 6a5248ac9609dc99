#pragma once

#include "kernels/lanes/targets/vector.hpp"
#include "kernels/lanes/targets/x86_intrinsics.hpp"

namespace shoal::kernels::target {

SHOAL_INLINE Floats fma(Floats a, Floats b, Floats c) { return _mm512_fmadd_ps(a, b, c); }
SHOAL_INLINE Doubles fma(Doubles a, Doubles b, Doubles c) { return _mm512_fmadd_pd(a, b, c); }
SHOAL_INLINE Floats sqrt(Floats x) { return _mm512_sqrt_ps(x); }
SHOAL_INLINE Doubles sqrt(Doubles x) { return _mm512_sqrt_pd(x); }
SHOAL_INLINE Floats floor(Floats x) { return _mm512_floor_ps(x); }
SHOAL_INLINE Doubles floor(Doubles x) { return _mm512_floor_pd(x); }
// The instructions give their second operand if the two are unordered.
SHOAL_INLINE Floats min(Floats a, Floats b) { return _mm512_min_ps(b, a); }
SHOAL_INLINE Doubles min(Doubles a, Doubles b) { return _mm512_min_pd(b, a); }
SHOAL_INLINE Floats max(Floats a, Floats b) { return _mm512_max_ps(b, a); }
SHOAL_INLINE Doubles max(Doubles a, Doubles b) { return _mm512_max_pd(b, a); }

SHOAL_INLINE Doubles lower_half(Floats x) { return _mm512_cvtps_pd(_mm512_castps512_ps256(x)); }
SHOAL_INLINE Doubles upper_half(Floats x) { return _mm512_cvtps_pd(_mm512_extractf32x8_ps(x, 1)); }
SHOAL_INLINE Floats from_halves(Doubles lower, Doubles upper) {
  return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_cvtpd_ps(lower)), _mm512_cvtpd_ps(upper),
                            1);
}

SHOAL_INLINE void multiply_wide(Uints a, U32 b, Uints& high, Uints& low) {
  const __m512i factor = _mm512_set1_epi64(b);
  const __m512i even = _mm512_mul_epu32(as<__m512i>(a), factor);
  const __m512i odd = _mm512_mul_epu32(as<__m512i>(as<Vector<U64>>(a) >> 32), factor);
  high = as<Uints>(_mm512_mask_shuffle_epi32(odd, 0x5555, even, _MM_PERM_DDBB));
  low = as<Uints>(_mm512_mask_shuffle_epi32(even, 0xAAAA, odd, _MM_PERM_CCAA));
}

#define SHOAL_TARGET_SCALES
/// x - floor(x), and 0 for an infinite x.
SHOAL_INLINE Floats fraction(Floats x) {
  return _mm512_reduce_ps(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
}
SHOAL_INLINE Doubles fraction(Doubles x) {
  return _mm512_reduce_pd(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
}
/// x * 2^floor(power), with overflow and underflow as they should be.
SHOAL_INLINE Floats scale(Floats x, Floats power) { return _mm512_scalef_ps(x, power); }
SHOAL_INLINE Doubles scale(Doubles x, Doubles power) { return _mm512_scalef_pd(x, power); }

/// Comparisons yield a bit for each element, in a mask register.
using Flags = __mmask16;
template <int Predicate>
SHOAL_INLINE Flags compare(Floats a, Floats b) {
  return _mm512_cmp_ps_mask(a, b, Predicate);
}
template <int Predicate>
SHOAL_INLINE Flags compare(Doubles a, Doubles b) {
  return _mm512_cmp_pd_mask(a, b, Predicate);
}
template <class V>
SHOAL_INLINE Flags less(V a, V b) {
  return compare<_CMP_LT_OQ>(a, b);
}
template <class V>
SHOAL_INLINE Flags at_most(V a, V b) {
  return compare<_CMP_LE_OQ>(a, b);
}
template <class V>
SHOAL_INLINE Flags equal(V a, V b) {
  return compare<_CMP_EQ_OQ>(a, b);
}
template <class T>
SHOAL_INLINE Flags invert(Flags flags) {
  return flags ^ (sizeof(T) == 4 ? 0xFFFF : 0xFF);
}
SHOAL_INLINE Floats select(Flags m, Floats a, Floats b) { return _mm512_mask_blend_ps(m, b, a); }
SHOAL_INLINE Doubles select(Flags m, Doubles a, Doubles b) { return _mm512_mask_blend_pd(m, b, a); }
SHOAL_INLINE bool any(Flags flags) { return flags != 0; }

}  // namespace shoal::kernels::target

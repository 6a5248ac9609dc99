#pragma once

#include "kernels/lanes/targets/wide_flags.hpp"
#include "kernels/lanes/targets/x86_intrinsics.hpp"

namespace shoal::kernels::target {

SHOAL_INLINE Floats fma(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }
SHOAL_INLINE Doubles fma(Doubles a, Doubles b, Doubles c) { return _mm256_fmadd_pd(a, b, c); }
SHOAL_INLINE Floats sqrt(Floats x) { return _mm256_sqrt_ps(x); }
SHOAL_INLINE Doubles sqrt(Doubles x) { return _mm256_sqrt_pd(x); }
SHOAL_INLINE Floats floor(Floats x) { return _mm256_floor_ps(x); }
SHOAL_INLINE Doubles floor(Doubles x) { return _mm256_floor_pd(x); }
// The instructions give their second operand if the two are unordered.
SHOAL_INLINE Floats min(Floats a, Floats b) { return _mm256_min_ps(b, a); }
SHOAL_INLINE Doubles min(Doubles a, Doubles b) { return _mm256_min_pd(b, a); }
SHOAL_INLINE Floats max(Floats a, Floats b) { return _mm256_max_ps(b, a); }
SHOAL_INLINE Doubles max(Doubles a, Doubles b) { return _mm256_max_pd(b, a); }
SHOAL_INLINE Doubles lower_half(Floats x) { return _mm256_cvtps_pd(_mm256_castps256_ps128(x)); }
SHOAL_INLINE Doubles upper_half(Floats x) { return _mm256_cvtps_pd(_mm256_extractf128_ps(x, 1)); }
SHOAL_INLINE Floats from_halves(Doubles lower, Doubles upper) {
  return _mm256_set_m128(_mm256_cvtpd_ps(upper), _mm256_cvtpd_ps(lower));
}
template <class V>
SHOAL_INLINE V select(Flags m, V a, V b) {
  return as<V>(_mm256_blendv_ps(as<__m256>(b), as<__m256>(a), as<__m256>(m)));
}
SHOAL_INLINE bool any(Flags flags) { return _mm256_movemask_ps(as<__m256>(flags)) != 0; }

SHOAL_INLINE void multiply_wide(Uints a, U32 b, Uints& high, Uints& low) {
  const __m256i factor = _mm256_set1_epi64x(b);
  const __m256i even = _mm256_mul_epu32(as<__m256i>(a), factor);
  const __m256i odd = _mm256_mul_epu32(_mm256_shuffle_epi32(as<__m256i>(a), 0xF5), factor);
  high = as<Uints>(_mm256_blend_epi32(_mm256_shuffle_epi32(even, 0xF5), odd, 0xAA));
  low = as<Uints>(_mm256_blend_epi32(even, _mm256_shuffle_epi32(odd, 0xA0), 0xAA));
}

}  // namespace shoal::kernels::target

#pragma once

#include "kernels/portability.hpp"

// One hardware vector, and the few operations on it that vector extensions lack or compile badly.
// This is the only header that knows instruction sets.

#if defined(__AVX2__) && defined(__clang__)
#include <immintrin.h>
#elif defined(__AVX2__)
// GCC takes most of a second to read all of immintrin.h, so only these parts are let in.
// clang-format off
#define _IMMINTRIN_H_INCLUDED
#include <smmintrin.h>
#include <avxintrin.h>
#include <avx2intrin.h>
#include <fmaintrin.h>
#ifdef __AVX512DQ__
#include <avx512fintrin.h>
#include <avx512dqintrin.h>
#endif
// clang-format on
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace shoal::kernels::target {

#if defined(__AVX512DQ__)
constexpr int kVectorBytes = 64;
#elif defined(__AVX2__) && defined(__FMA__)
constexpr int kVectorBytes = 32;
#else
constexpr int kVectorBytes = 16;
#endif

template <class T, int Bytes>
struct VectorType {
  // GCC ignores the attribute on an alias of a dependent type.
  typedef T Type __attribute__((vector_size(Bytes)));  // NOLINT(modernize-use-using)
};
template <class T, int Bytes = kVectorBytes>
using Vector = typename VectorType<T, Bytes>::Type;  // NOLINT(readability-redundant-typename)

using Floats = Vector<float>;
using Doubles = Vector<double>;
using Uints = Vector<U32>;

template <class To, class From>
SHOAL_INLINE To as(const From& bits) {
  return __builtin_bit_cast(To, bits);
}

/// While one lives, subnormal numbers count as zero on x86, where they are very slow.
class FlushSubnormals {
#ifdef __x86_64__
 public:
  FlushSubnormals() { __builtin_ia32_ldmxcsr(saved_ | 0x8040); }
  ~FlushSubnormals() { __builtin_ia32_ldmxcsr(saved_); }

 private:
  unsigned saved_ = __builtin_ia32_stmxcsr();
#endif
};

#if defined(__AVX512DQ__)

SHOAL_INLINE Floats fma(Floats a, Floats b, Floats c) { return _mm512_fmadd_ps(a, b, c); }
SHOAL_INLINE Doubles fma(Doubles a, Doubles b, Doubles c) { return _mm512_fmadd_pd(a, b, c); }
SHOAL_INLINE Floats sqrt(Floats x) { return _mm512_sqrt_ps(x); }
SHOAL_INLINE Doubles sqrt(Doubles x) { return _mm512_sqrt_pd(x); }
SHOAL_INLINE Floats floor(Floats x) { return _mm512_floor_ps(x); }
SHOAL_INLINE Doubles floor(Doubles x) { return _mm512_floor_pd(x); }
SHOAL_INLINE Floats clamp(Floats x, Floats low, Floats high) {
  return _mm512_min_ps(high, _mm512_max_ps(low, x));
}
SHOAL_INLINE Doubles clamp(Doubles x, Doubles low, Doubles high) {
  return _mm512_min_pd(high, _mm512_max_pd(low, x));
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

#else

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

#if defined(__AVX2__) && defined(__FMA__)

SHOAL_INLINE Floats fma(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }
SHOAL_INLINE Doubles fma(Doubles a, Doubles b, Doubles c) { return _mm256_fmadd_pd(a, b, c); }
SHOAL_INLINE Floats sqrt(Floats x) { return _mm256_sqrt_ps(x); }
SHOAL_INLINE Doubles sqrt(Doubles x) { return _mm256_sqrt_pd(x); }
SHOAL_INLINE Floats floor(Floats x) { return _mm256_floor_ps(x); }
SHOAL_INLINE Doubles floor(Doubles x) { return _mm256_floor_pd(x); }
SHOAL_INLINE Floats clamp(Floats x, Floats low, Floats high) {
  return _mm256_min_ps(high, _mm256_max_ps(low, x));
}
SHOAL_INLINE Doubles clamp(Doubles x, Doubles low, Doubles high) {
  return _mm256_min_pd(high, _mm256_max_pd(low, x));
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

#else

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

#if defined(__aarch64__)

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

#else  // Any other processor, such as an x86 without AVX2.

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

#endif
#endif
#endif

}  // namespace shoal::kernels::target

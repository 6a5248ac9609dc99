#pragma once

#include "kernels/lanes/pack.hpp"

// Elementary functions on packs, within a few units in the last place. Subnormal numbers count as
// zero. The polynomials are near-minimax fits on the reduced range.

namespace shoal::kernels {

template <class T>
struct Format;

template <>
struct Format<float> {
  using Bits = U32;
  static constexpr int kMantissaBits = 23;
  static constexpr int kBias = 127;
  static constexpr float kPowerOfTwo[] = {
      1, 0.693151312f, 0.240164446f, 0.0557999275f, 0.00901701018f, 0.00186713958f};
  static constexpr float kLog[] = {2, 0.66666685f, 0.399887806f, 0.295799494f};
  static constexpr float kSin[] = {3.14159264f, -5.16771008f, 2.55007739f, -0.598290411f,
                                   0.0776559123f};
  static constexpr float kCos[] = {0.999999953f, -4.9347928f, 4.05841079f, -1.33187297f,
                                   0.219682424f};
};

template <>
struct Format<double> {
  using Bits = U64;
  static constexpr int kMantissaBits = 52;
  static constexpr int kBias = 1023;
  static constexpr double kPowerOfTwo[] = {1,
                                           0.69314718055994533,
                                           0.24022650695909673,
                                           0.055504108664980669,
                                           9.6181291051517565e-3,
                                           1.3333558343937279e-3,
                                           1.5403521219107733e-4,
                                           1.5252998899728418e-5,
                                           1.3210583477765188e-6,
                                           1.0236023803275179e-7,
                                           6.634445866251414e-9,
                                           6.1230929168263871e-10};
  static constexpr double kLog[] = {2,
                                    0.66666666666666697,
                                    0.39999999999899504,
                                    0.28571428625975485,
                                    0.2222221113479508,
                                    0.18182889125261722,
                                    0.15331721600556041,
                                    0.14616449685043406};
  static constexpr double kSin[] = {
      3.1415926535897929,   -5.1677127800497858,    2.5501640398618676,    -0.59926452882522401,
      0.082145878816310427, -7.3703643265304157e-3, 4.6598701580433779e-4, -2.113362735205297e-5};
  static constexpr double kCos[] = {1,
                                    -4.9348022005446768,
                                    4.058712126416497,
                                    -1.3352627688434471,
                                    0.23533063012953285,
                                    -0.025806888737002203,
                                    1.9295562724817131e-3,
                                    -1.0456655338748738e-4,
                                    4.1495643539425855e-6};
};

template <class T>
using BitsOf = typename Format<T>::Bits;  // NOLINT(readability-redundant-typename): for clang 14

template <class T>
SHOAL_INLINE Pack<BitsOf<T>> bits_of(const Pack<T>& x) {
  return reinterpret<BitsOf<T>>(x);
}

template <class T>
constexpr BitsOf<T> kSignBit = BitsOf<T>{1} << (8 * sizeof(T) - 1);

template <class T, int N>
SHOAL_INLINE Pack<T> polynomial(const Pack<T>& x, const T (&coefficients)[N]) {
  Pack<T> sum = coefficients[N - 1];
#pragma GCC unroll 16
  for (int power = N - 2; power >= 0; --power) sum = fma(sum, x, coefficients[power]);
  return sum;
}

template <class T>
SHOAL_INLINE Pack<T> abs(const Pack<T>& x) {
  return reinterpret<T>(bits_of(x) & ~kSignBit<T>);
}

constexpr double kLn2 = 0.69314718055994531;

/// The relative error grows with |x|, but only as much as the error from rounding x itself.
template <class T>
SHOAL_INLINE Pack<T> exp(const Pack<T>& x) {
  using F = Format<T>;
  const Pack<T> power = x * T(1 / kLn2);
#ifdef SHOAL_TARGET_SCALES
  Pack<T> r;
  SHOAL_EACH_VECTOR(T, r.v[i] = target::fraction(power.v[i]))
  r = polynomial(r, F::kPowerOfTwo);
  SHOAL_EACH_VECTOR(T, r.v[i] = target::scale(r.v[i], power.v[i]))
  return r;
#else
  // At the two limits, the power of two that is built below becomes exactly zero or infinity.
  const Pack<T> bounded = clamp(power, T(-F::kBias), T(F::kBias + 1));
  const Pack<T> whole = floor(bounded);
  // Adding this constant to a whole number leaves that number plus the bias in the lowest bits.
  constexpr T kShifter = T(BitsOf<T>{1} << F::kMantissaBits) + F::kBias;
  return polynomial(bounded - whole, F::kPowerOfTwo) *
         reinterpret<T>(bits_of(whole + kShifter) << F::kMantissaBits);
#endif
}

/// scale * ln x for a positive, finite x.
template <class T>
SHOAL_INLINE Pack<T> scaled_log(const Pack<T>& x, T scale) {
  using F = Format<T>;
  using Bits = BitsOf<T>;
  // Split into 2^twos * m with m in [sqrt(1/2), sqrt(2)); then ln m = 2 atanh((m - 1)/(m + 1)).
  constexpr Bits kLowest = __builtin_bit_cast(Bits, T(0.70710678118654752));
  constexpr Bits kUnit = Bits{1} << F::kMantissaBits;
  const Pack<Bits> shifted = bits_of(x) + (F::kBias * kUnit - kLowest);
  const Pack<T> twos =
      reinterpret<T>((shifted >> F::kMantissaBits) | __builtin_bit_cast(Bits, T(kUnit))) -
      (T(kUnit) + F::kBias);
  const Pack<T> m = reinterpret<T>((shifted & (kUnit - 1)) + kLowest);
  const Pack<T> s = (m - 1) / (m + 1);
  return fma(twos, scale * T(kLn2), s * scale * polynomial(s * s, F::kLog));
}

template <class T>
SHOAL_ROUTINE Pack<T> log(const Pack<T>& x) {
  const Pack<T> beyond = select(x == 0, T(-kInfinity), select(x < 0, T(kNotANumber), x));
  return select(0 < x && x < T(kInfinity), scaled_log(x, T{1}), beyond);
}

/// The sine and cosine of the angle 2 pi (word + 1/2) / 2^32.
template <class T>
SHOAL_INLINE void sincos_of_word(const Pack<U32>& word, Pack<T>& sine, Pack<T>& cosine) {
  const Pack<T> half_turns = fma(convert<T>(reinterpret<int>(word)), T(0x1p-31), T(0x1p-32));
  const Pack<T> complement = T(0.5) - abs(half_turns);
  const Pack<T> square = complement * complement;
  cosine = complement * polynomial(square, Format<T>::kSin);
  sine = reinterpret<T>(bits_of(polynomial(square, Format<T>::kCos)) ^
                        (bits_of(half_turns) & kSignBit<T>));
}

SHOAL_ROUTINE Pack<float> pow(const Pack<float>& base, const Pack<float>& power) {
  const Pack<float> size = select(power == 0 || abs(base) == 1, 1, exp(power * log(abs(base))));
  const Pack<float> of_negative =
      select(floor(power) == power, select(floor(power / 2) * 2 == power, size, -size),
             static_cast<float>(kNotANumber));
  return select(base < 0, of_negative, size);
}

/// Impulses work in double, where libm keeps powers of whole numbers whole.
SHOAL_ROUTINE Pack<double> pow(Pack<double> base, const Pack<double>& power) {
  for (int i = 0; i < kLanes; ++i) base.set_lane(i, pow(base.lane(i), power.lane(i)));
  return base;
}

// Models seldom apply these functions to a state, so they call libm lane by lane.
#define SHOAL_LANE_BY_LANE(function)                                                             \
  template <class T>                                                                             \
  SHOAL_ROUTINE Pack<T> function(Pack<T> x) {                                                    \
    for (int i = 0; i < kLanes; ++i) x.set_lane(i, static_cast<T>(function(double{x.lane(i)}))); \
    return x;                                                                                    \
  }
SHOAL_LANE_BY_LANE(acos)
SHOAL_LANE_BY_LANE(asin)
SHOAL_LANE_BY_LANE(atan)
SHOAL_LANE_BY_LANE(cos)
SHOAL_LANE_BY_LANE(cosh)
SHOAL_LANE_BY_LANE(erf)
SHOAL_LANE_BY_LANE(expm1)
SHOAL_LANE_BY_LANE(log1p)
SHOAL_LANE_BY_LANE(sin)
SHOAL_LANE_BY_LANE(sinh)
SHOAL_LANE_BY_LANE(tan)
SHOAL_LANE_BY_LANE(tanh)
#undef SHOAL_LANE_BY_LANE

}  // namespace shoal::kernels

#pragma once

#include "kernels/vocabulary.hpp"

namespace shoal::kernels {

SHOAL_INLINE Doubles join(const Reals& high, const Reals& low) {
  return convert<double>(high) + convert<double>(low);
}

SHOAL_INLINE void split(const Doubles& value, Reals& high, Reals& low) {
  high = convert<Real>(value);
  low = select(abs(high) < static_cast<Real>(kInfinity),
               convert<Real>(value - convert<double>(high)), Reals(0));
}

/// N quantities that change by many small amounts. In single precision each carries the part that
/// rounding would drop (Kahan's summation), which gives it about 48 bits.
template <int N>
struct Sums {
  static constexpr bool kCompensated = sizeof(Real) < sizeof(double);

  Array<Reals, N> high;
  Array<Reals, kCompensated ? N : 0> low;

  SHOAL_INLINE Reals rest(int i) const {
    if constexpr (kCompensated) return low[i];
    return Reals(0);
  }

  SHOAL_INLINE void add(int i, const Reals& change) {
    if constexpr (kCompensated) {
      const Reals owed = change + low[i];
      const Reals sum = high[i] + owed;
      low[i] = owed - (sum - high[i]);
      high[i] = sum;
    } else {
      high[i] = high[i] + change;
    }
  }

  SHOAL_INLINE void add_where(const Truths& mask, int i, const Reals& change) {
    Sums<1> sum{};
    sum.set_where(!Truths{}, 0, high[i], rest(i));
    sum.add(0, change);
    set_where(mask, i, sum.high[0], sum.rest(0));
  }

  SHOAL_INLINE void set(int i, const Reals& value) {
    high[i] = value;
    if constexpr (kCompensated) low[i] = Reals(0);
  }

  SHOAL_INLINE void set_where(const Truths& mask, int i, const Reals& value,
                              const Reals& value_rest = Reals(0)) {
    high[i] = select(mask, value, high[i]);
    if constexpr (kCompensated) low[i] = select(mask, value_rest, low[i]);
  }

  SHOAL_INLINE void copy_where(const Truths& mask, const Sums& other) {
    SHOAL_UNROLL
    for (int i = 0; i < N; ++i) set_where(mask, i, other.high[i], other.rest(i));
  }

  /// Quantity i minus the two-part number `level` + `level_rest`.
  SHOAL_INLINE Reals above(int i, const Reals& level, const Reals& level_rest) const {
    if constexpr (kCompensated) return (high[i] - level) + (low[i] - level_rest);
    return high[i] - level;
  }

  SHOAL_INLINE Array<Doubles, N> widened() const {
    Array<Doubles, N> values;
    SHOAL_UNROLL
    for (int i = 0; i < N; ++i) values[i] = join(high[i], rest(i));
    return values;
  }

  SHOAL_INLINE void assign(int i, const Doubles& value) {
    if constexpr (kCompensated) {
      split(value, high[i], low[i]);
    } else {
      high[i] = convert<Real>(value);
    }
  }
};

}  // namespace shoal::kernels

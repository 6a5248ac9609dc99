#pragma once

#include "kernels/vocabulary.hpp"

// The long sums of a large model, as products of a matrix and a vector.

namespace shoal::kernels {

template <int N>
using Slots = Array<int, N>;

/// Adds to each target a weighted sum of the same `count` values. `weights` is [column][target],
/// and is aligned so that a GPU loads several at once.
template <int Rows>
SHOAL_INLINE void add_products(Reals* values, const Slots<Rows>& targets, const int* columns,
                               int count, const Real* weights) {
  Array<Reals, Rows> sums;
  SHOAL_UNROLL_FEW
  for (int row = 0; row < Rows; ++row) sums[row] = values[targets[row]];
  SHOAL_TABLE_LOOP
  for (int j = 0; j < count; ++j, weights += Rows) {
    const auto* column = static_cast<const Real*>(__builtin_assume_aligned(weights, 16));
    const Reals value = values[columns[j]];
    SHOAL_UNROLL_FEW
    for (int row = 0; row < Rows; ++row) sums[row] = fma(Reals(column[row]), value, sums[row]);
  }
  SHOAL_UNROLL_FEW
  for (int row = 0; row < Rows; ++row) values[targets[row]] = sums[row];
}

/// The same for one target. Several partial sums hide the latency of each.
SHOAL_INLINE void add_products(Reals* values, int target, const int* columns, int count,
                               const Real* weights) {
  constexpr int kParts = 4;
  Array<Reals, kParts> sums{{values[target], 0, 0, 0}};
  int j = 0;
  SHOAL_TABLE_LOOP
  for (; j + kParts <= count; j += kParts) {
    SHOAL_UNROLL_FEW
    for (int part = 0; part < kParts; ++part)
      sums[part] = fma(Reals(weights[j + part]), values[columns[j + part]], sums[part]);
  }
  SHOAL_TABLE_LOOP
  for (; j < count; ++j) sums[0] = fma(Reals(weights[j]), values[columns[j]], sums[0]);
  values[target] = (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace shoal::kernels

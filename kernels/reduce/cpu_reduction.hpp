#pragma once

#include <cstddef>
#include <span>

#include "kernels/reduce/bins.hpp"
#include "kernels/reduce/summary.hpp"

namespace shoal::kernels {

/// Summarises up to kChunkPaths paths. `values` points at the first of them in a save's first row.
Summary summarise_chunk(const double* values, std::size_t stride, SaveRows rows, U32 paths,
                        U64 first_path);

struct NumberCounts {
  U64 below_infinity = 0;
  U64 infinite = 0;

  U64 all() const { return below_infinity + infinite; }
};
/// Counts the values that are not NaN.
NumberCounts count_numbers(std::span<const double> values);

/// Adds the values to the kBins counts.
void count_into_bins(std::span<const double> values, const double* edges, U64* counts);

}  // namespace shoal::kernels

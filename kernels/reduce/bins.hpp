#pragma once

#include "kernels/portability.hpp"

// Integer histograms, which merge exactly in any order. Each edge has a bin of its own, for the
// values that equal it: bin 2k lies strictly between edges k - 1 and k, and bin 2k + 1 is edge k.

namespace shoal::kernels {

/// Edges ascend, and the unused ones are infinite. The last is never used.
constexpr U32 kEdges = 256;
constexpr U32 kBins = 2 * kEdges;

/// Asks for the histogram of one row of saved values.
struct Binning {
  U64 row = 0;  ///< Counted through all points and saves of the launch.
  double edges[kEdges] = {};
};

/// The bin of a value that has `below` edges under it. NaN has none.
SHOAL_INLINE U32 bin_at(const double* edges, U32 below, double value) {
  return 2 * below + (edges[below] == value ? 1 : 0);
}

/// One halving of the search for the number of edges under a value.
SHOAL_INLINE U32 narrow(const double* edges, U32 below, U32 half, double value) {
  return below + half * static_cast<U32>(edges[below + half - 1] < value);
}

}  // namespace shoal::kernels

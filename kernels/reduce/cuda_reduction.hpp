#pragma once

#include "kernels/reduce/bins.hpp"
#include "kernels/reduce/statistics.hpp"

// The reduction on a GPU. All pointers are to device memory. The functions only start their work;
// the caller checks the runtime's last error, and Thrust throws its own.

namespace shoal::kernels {

/// Some of the saves that a launch made.
struct SavedValues {
  const double* values;
  const U32* slots;
  U32 slot_count;
  SaveRows rows;
  U32 paths;
  U32 stride;
  U64 first_path;

  SHOAL_INLINE U32 chunks() const { return stride / kChunkPaths; }
};

/// The leaves of the trees, as [chunk][slot][item].
struct Leaves {
  Moments* moments;
  Moments* conditional;
  CoMoment* comoments;
  Census* censuses;
  Health* health;
};

void summarise_chunks(const SavedValues& saved, const Leaves& leaves);

/// Merges [chunk][item] along the chunks, neighbours first, and returns where the roots are.
/// `scratch` must hold half the chunks, rounded up.
template <class Statistic>
const Statistic* merge_chunks(Statistic* nodes, Statistic* scratch, U32 chunks, U64 items);

/// Adds paths from `skipped` on to `counts`, which is [binning][bin].
void count_into_bins(const Launch& launch, U32 skipped, const Binning* binnings, U32 binning_count,
                     U64* counts);

}  // namespace shoal::kernels

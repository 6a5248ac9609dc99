#pragma once

#include "kernels/entry/slice.hpp"

// The kernels that the cuda backend looks up in a compiled model. blockIdx.y is the grid point.

// NOLINTBEGIN(misc-definitions-in-headers): this is the root of its translation unit.
namespace shoal::kernels {

/// Eight blocks on a multiprocessor leave a thread 64 registers, which small models fit without
/// spilling. Larger ones get what they need.
constexpr int kResidentBlocks = sizeof(Real) == sizeof(float) && sizeof(Path) <= 72 ? 8 : 1;

extern "C" {

__global__ void shoal_footprint(Footprint* footprint) { *footprint = kFootprint; }

/// One block for each segment.
__global__ void shoal_tabulate(const Launch launch) {
  tabulate(launch, blockIdx.y, blockIdx.x, threadIdx.x, blockDim.x);
}

/// One thread for each path.
__global__ void __launch_bounds__(kBlockThreads, kResidentBlocks)
    shoal_advance(const Launch launch) {
  const U32 path = blockIdx.x * blockDim.x + threadIdx.x;
  if (path < launch.paths) advance(launch, blockIdx.y, path);
}

/// Writes [word][path] for one chunk of paths.
__global__ void shoal_words(U64 seed, U64 first_path, U64 block, double* words) {
  const U32 path = blockIdx.x * blockDim.x + threadIdx.x;
  write_words(seed, first_path + path, block, words + path, kChunkPaths);
}
}

}  // namespace shoal::kernels
// NOLINTEND(misc-definitions-in-headers)

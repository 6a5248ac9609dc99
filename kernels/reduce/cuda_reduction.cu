#include <thrust/execution_policy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/transform.h>

#include <utility>

#include "kernels/reduce/block_reduction.cuh"
#include "kernels/reduce/cuda_reduction.hpp"

namespace shoal::kernels {
namespace {

constexpr U32 kBinnedPerBlock = 8 * kChunkPaths;

struct Extent {
  U64 count = 0;
  double sum = 0;
  double min = kInfinity;
  double max = -kInfinity;

  friend __device__ Extent merge(const Extent& a, const Extent& b) {
    return {a.count + b.count, a.sum + b.sum, b.min < a.min ? b.min : a.min,
            b.max > a.max ? b.max : a.max};
  }
};

template <int N>
struct Totals {
  double sums[N] = {};

  friend __device__ Totals merge(Totals a, const Totals& b) {
    for (int i = 0; i < N; ++i) a.sums[i] += b.sums[i];
    return a;
  }
};

/// A block's chunk of one save: blockIdx is (chunk, slot), and the item if a save has several.
class Chunk {
 public:
  __device__ explicit Chunk(const SavedValues& saved)
      : values_(saved.values + U64{saved.slots[blockIdx.y]} * saved.rows.count() * saved.stride),
        stride_(saved.stride),
        end_(min(saved.paths, (blockIdx.x + 1) * kChunkPaths)),
        failed_at_(saved.rows.failed_at()) {}

  __device__ double value(U32 row, U32 path) const { return values_[U64{row} * stride_ + path]; }
  __device__ bool has_failed(U32 path) const { return value(failed_at_, path) < kInfinity; }

  /// Visits this thread's share of the paths, when a team of that many threads covers them all.
  template <class Visit>
  __device__ void each_path(const Visit& visit, U32 team = kReductionThreads) const {
    for (U32 path = blockIdx.x * kChunkPaths + threadIdx.x % team; path < end_; path += team)
      visit(path);
  }

  /// Where this chunk's items start among the leaves.
  __device__ static U64 first_leaf(U32 items) {
    return (U64{blockIdx.x} * gridDim.y + blockIdx.y) * items;
  }

 private:
  const double* values_;
  U32 stride_;
  U32 end_;
  U32 failed_at_;
};

/// The block's leaf: the moments of a row over the paths that `counts` accepts.
template <class Filter>
__device__ void summarise_row(const Chunk& chunk, U32 row, const Filter& counts, Moments* leaves) {
  Extent own;
  chunk.each_path([&](U32 path) {
    const double x = chunk.value(row, path);
    if (counts(path)) own = merge(own, {1, x, x, x});
  });
  const Extent all = reduce_block(own);
  const double mean = mean_of(all.sum, all.count, all.min, all.max);
  const double scale = 1 / unit_for(all.min, all.max);

  Totals<3> powers;
  chunk.each_path([&](U32 path) {
    const double d = (chunk.value(row, path) - mean) * scale;
    if (counts(path)) powers = merge(powers, {{d * d, d * d * d, (d * d) * (d * d)}});
  });
  powers = reduce_block(powers);
  if (threadIdx.x == 0)
    leaves[Chunk::first_leaf(gridDim.z) + blockIdx.z] = {
        all.count, mean, all.min, all.max, powers.sums[0], powers.sums[1], powers.sums[2]};
}

__global__ void summarise_series(SavedValues saved, Moments* leaves) {
  const Chunk chunk(saved);
  summarise_row(chunk, blockIdx.z, [&](U32 path) { return !chunk.has_failed(path); }, leaves);
}

__global__ void summarise_by_fate(SavedValues saved, Moments* leaves) {
  const Chunk chunk(saved);
  const U32 series = saved.rows.survivor_series();
  const U32 times = saved.rows.extinct_at(blockIdx.z / (series + 1));
  const U32 item = blockIdx.z % (series + 1);
  const auto counts = [&](U32 path) {
    const double time = chunk.value(times, path);
    return item < series ? time == kInfinity : time < kInfinity;
  };
  summarise_row(chunk, item < series ? item : times, counts, leaves);
}

/// blockIdx.z + 1 is the later series. Each warp takes some of the earlier ones.
__global__ void summarise_pairs(SavedValues saved, const Moments* moments, CoMoment* leaves) {
  const Chunk chunk(saved);
  const U32 later = blockIdx.z + 1;
  const Moments* own = moments + Chunk::first_leaf(saved.rows.series);
  for (U32 earlier = threadIdx.x / kWarpThreads; earlier < later;
       earlier += kReductionThreads / kWarpThreads) {
    Totals<1> product;
    chunk.each_path(
        [&](U32 path) {
          if (!chunk.has_failed(path))
            product.sums[0] += (chunk.value(later, path) - own[later].mean) *
                               (chunk.value(earlier, path) - own[earlier].mean);
        },
        kWarpThreads);
    product = reduce_warp(product);
    if (threadIdx.x % kWarpThreads == 0)
      leaves[Chunk::first_leaf(pair_count(saved.rows.series)) + pair_index(later, earlier)] = {
          own[later].count, own[later].mean, own[earlier].mean, product.sums[0]};
  }
}

__global__ void summarise_conditions(SavedValues saved, Census* leaves) {
  const Chunk chunk(saved);
  Census own;
  chunk.each_path([&](U32 path) {
    const double time = chunk.value(saved.rows.extinct_at(blockIdx.z), path);
    own = merge(own, {time < kInfinity ? 1U : 0U, std::isnan(time) ? 1U : 0U});
  });
  const Census all = reduce_block(own);
  if (threadIdx.x == 0) leaves[Chunk::first_leaf(gridDim.z) + blockIdx.z] = all;
}

__global__ void summarise_health(SavedValues saved, Health* leaves) {
  const Chunk chunk(saved);
  const SaveRows rows = saved.rows;
  Health own;
  chunk.each_path([&](U32 path) {
    own = merge(own, health_of(rows, saved.first_path + path,
                               [&](U32 row) { return chunk.value(row, path); }));
  });
  const Health all = reduce_block(own);
  if (threadIdx.x == 0) leaves[Chunk::first_leaf(1)] = all;
}

/// blockIdx is (part of the paths, binning). Integer atomics give the same sums in any order.
__global__ void count_part(Launch launch, U32 skipped, const Binning* binnings, U64* counts) {
  __shared__ double edges[kEdges];
  __shared__ U32 own[kBins];
  const Binning& binning = binnings[blockIdx.y];
  for (U32 i = threadIdx.x; i < kEdges; i += blockDim.x) edges[i] = binning.edges[i];
  for (U32 i = threadIdx.x; i < kBins; i += blockDim.x) own[i] = 0;
  __syncthreads();

  const U32 first = skipped + blockIdx.x * kBinnedPerBlock;
  const U32 end = min(launch.paths, first + kBinnedPerBlock);
  for (U32 path = first + threadIdx.x; path < end; path += blockDim.x) {
    const double value = launch.values[binning.row * launch.stride + path];
    U32 below = 0;
    for (U32 half = kEdges / 2; half > 0; half /= 2) below = narrow(edges, below, half, value);
    if (!std::isnan(value)) atomicAdd(&own[bin_at(edges, below, value)], 1U);
  }
  __syncthreads();

  for (U32 i = threadIdx.x; i < kBins; i += blockDim.x)
    if (own[i] > 0) atomicAdd(&counts[U64{blockIdx.y} * kBins + i], U64{own[i]});
}

template <class Statistic>
struct MergeNeighbours {
  const Statistic* nodes;
  U32 chunks;
  U64 items;

  __device__ Statistic operator()(U64 parent) const {
    const U64 left_chunk = parent / items * 2;
    const U64 left = left_chunk * items + parent % items;
    return left_chunk + 1 < chunks ? merge(nodes[left], nodes[left + items]) : nodes[left];
  }
};

}  // namespace

void summarise_chunks(const SavedValues& saved, const Leaves& leaves) {
  const auto grid = [&](U32 items) { return dim3(saved.chunks(), saved.slot_count, items); };
  const auto [series, conditions] = saved.rows;
  summarise_series<<<grid(series), kReductionThreads>>>(saved, leaves.moments);
  if (series > 1)
    summarise_pairs<<<grid(series - 1), kReductionThreads>>>(saved, leaves.moments,
                                                             leaves.comoments);
  if (conditions > 0) {
    summarise_conditions<<<grid(conditions), kReductionThreads>>>(saved, leaves.censuses);
    summarise_by_fate<<<grid(saved.rows.conditional_moments()), kReductionThreads>>>(
        saved, leaves.conditional);
  }
  summarise_health<<<grid(1), kReductionThreads>>>(saved, leaves.health);
}

// thrust::reduce promises no order, so the tree is climbed with transform, a level at a time.
template <class Statistic>
const Statistic* merge_chunks(Statistic* nodes, Statistic* scratch, U32 chunks, U64 items) {
  while (chunks > 1) {
    const U32 parents = (chunks + 1) / 2;
    const thrust::counting_iterator<U64> first(0);
    thrust::transform(thrust::cuda::par_nosync, first,
                      first + static_cast<std::ptrdiff_t>(parents * items), scratch,
                      MergeNeighbours<Statistic>{nodes, chunks, items});
    std::swap(nodes, scratch);
    chunks = parents;
  }
  return nodes;
}

template const Moments* merge_chunks(Moments*, Moments*, U32, U64);
template const CoMoment* merge_chunks(CoMoment*, CoMoment*, U32, U64);
template const Census* merge_chunks(Census*, Census*, U32, U64);
template const Health* merge_chunks(Health*, Health*, U32, U64);

void count_into_bins(const Launch& launch, U32 skipped, const Binning* binnings, U32 binning_count,
                     U64* counts) {
  const U32 parts = (launch.paths - skipped + kBinnedPerBlock - 1) / kBinnedPerBlock;
  count_part<<<dim3(parts, binning_count), kReductionThreads>>>(launch, skipped, binnings, counts);
}

}  // namespace shoal::kernels

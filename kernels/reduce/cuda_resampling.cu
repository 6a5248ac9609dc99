#include <thrust/execution_policy.h>
#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/scan.h>

#include "kernels/reduce/cuda_resampling.hpp"

namespace shoal::kernels {
namespace {

struct Start {
  Population population;
  __device__ void operator()(U64 i) const { population.start(i); }
};

struct Harvest {
  Population population;
  __device__ void operator()(U64 i) const { population.harvest(i); }
};

struct Weigh {
  Population population;
  const Score* score;
  __device__ void operator()(U64 i) const { population.weigh(i, *score); }
};

struct ChooseParent {
  Population population;
  const double* offsets;
  __device__ void operator()(U64 i) const { population.choose_parent(i, offsets); }
};

/// Neighbouring threads take neighbouring words of one state, so that their accesses coalesce.
struct CloneWord {
  const U32* parents;
  U64 words_each;
  const U32* from;
  U32* to;
  __device__ void operator()(U64 word) const {
    to[word] = from[parents[word / words_each] * words_each + word % words_each];
  }
};

template <class Job>
void for_each_index(U64 count, const Job& job) {
  thrust::for_each_n(thrust::cuda::par_nosync, thrust::counting_iterator<U64>(0), count, job);
}

}  // namespace

void start_population(const Population& population) {
  for_each_index(population.count, Start{population});
}

void harvest_population(const Population& population) {
  for_each_index(population.count, Harvest{population});
}

void choose_parents(const Population& population, const Score* score, const double* offsets) {
  for_each_index(population.count, Weigh{population, score});
  // Its scratch space would otherwise need memory pools, which not every device has.
  thrust::inclusive_scan(thrust::cuda::par, population.masses, population.masses + population.count,
                         population.masses);
  for_each_index(population.count, ChooseParent{population, offsets});
}

void clone_parents(const Population& population, std::size_t bytes_each, const void* from,
                   void* to) {
  const U64 words_each = bytes_each / sizeof(U32);
  for_each_index(population.count * words_each,
                 CloneWord{population.parents, words_each, static_cast<const U32*>(from),
                           static_cast<U32*>(to)});
}

}  // namespace shoal::kernels

#include <thrust/execution_policy.h>
#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/scan.h>

#include "kernels/reduce/cuda_resampling.hpp"

namespace shoal::kernels {
namespace {

struct Start {
  ParticleSet particle_set;
  __device__ void operator()(U64 i) const { particle_set.start(i); }
};

struct CollectAbsorbed {
  ParticleSet particle_set;
  __device__ void operator()(U64 i) const { particle_set.collect_absorbed(i); }
};

struct Weigh {
  ParticleSet particle_set;
  const Score* score;
  __device__ void operator()(U64 i) const { particle_set.weigh(i, *score); }
};

struct ChooseParent {
  ParticleSet particle_set;
  const double* offsets;
  __device__ void operator()(U64 i) const { particle_set.choose_parent(i, offsets); }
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

void start_particles(const ParticleSet& particle_set) {
  for_each_index(particle_set.count, Start{particle_set});
}

void collect_absorbed_particles(const ParticleSet& particle_set) {
  for_each_index(particle_set.count, CollectAbsorbed{particle_set});
}

void choose_parents(const ParticleSet& particle_set, const Score* score, const double* offsets) {
  for_each_index(particle_set.count, Weigh{particle_set, score});
  // Synchronous, because with par_nosync the scan's scratch space needs memory pools, which not
  // every device has.
  thrust::inclusive_scan(thrust::cuda::par, particle_set.masses,
                         particle_set.masses + particle_set.count, particle_set.masses);
  for_each_index(particle_set.count, ChooseParent{particle_set, offsets});
}

void clone_parents(const ParticleSet& particle_set, std::size_t bytes_each, const void* from,
                   void* to) {
  const U64 words_each = bytes_each / sizeof(U32);
  for_each_index(particle_set.count * words_each,
                 CloneWord{particle_set.parents, words_each, static_cast<const U32*>(from),
                           static_cast<U32*>(to)});
}

}  // namespace shoal::kernels

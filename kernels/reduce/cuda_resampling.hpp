#pragma once

#include <cstddef>

#include "kernels/reduce/resampling.hpp"

// Splitting on a GPU. All pointers are to device memory; Thrust throws its own errors.

namespace shoal::kernels {

void start_particles(const ParticleSet& particle_set);
void collect_absorbed_particles(const ParticleSet& particle_set);
void choose_parents(const ParticleSet& particle_set, const Score* score, const double* offsets);
/// Gives each particle in `to` the state of its parent in `from`.
void clone_parents(const ParticleSet& particle_set, std::size_t bytes_each, const void* from,
                   void* to);

}  // namespace shoal::kernels

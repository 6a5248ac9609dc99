#pragma once

#include "host/backends/engine.hpp"

namespace shoal::cuda {

/// The launch must outlive the particles. Resampling may leave the launch's paths in memory that
/// the particles own, so the launch must not be advanced after they are destroyed.
std::unique_ptr<Particles> make_particles(kernels::Launch& launch, kernels::SaveRows rows,
                                          std::uint32_t condition, std::uint32_t particles,
                                          std::size_t bytes_each);

}  // namespace shoal::cuda

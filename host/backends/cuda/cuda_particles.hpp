#pragma once

#include "host/backends/engine.hpp"

namespace shoal::cuda {

/// The launch must outlive the particles. Its paths may come to rest in their memory, so it
/// must not be advanced after they are gone.
std::unique_ptr<Particles> make_particles(kernels::Launch& launch, kernels::SaveRows rows,
                                          std::uint32_t condition, std::uint32_t particles,
                                          std::size_t bytes_each);

}  // namespace shoal::cuda

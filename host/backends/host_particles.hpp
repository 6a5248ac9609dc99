#pragma once

#include <functional>

#include "host/backends/engine.hpp"
#include "host/support/workers.hpp"

namespace shoal {

/// The launch and the workers must outlive the particles.
std::unique_ptr<Particles> make_host_particles(
    kernels::Launch& launch, kernels::SaveRows rows, std::uint32_t condition,
    std::uint32_t particles, const Workers& workers,
    std::function<void(std::span<const std::uint32_t> parents)> clone);

}  // namespace shoal

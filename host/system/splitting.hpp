#pragma once

#include "host/system/system.hpp"

namespace shoal {

/// The system for splitting towards one extinction. Its series are the features of a score: the
/// distance from that extinction, and then coordinates and noises, as many as a score holds.
System make_splitting_system(const Model& model, System system, std::size_t condition);

}  // namespace shoal

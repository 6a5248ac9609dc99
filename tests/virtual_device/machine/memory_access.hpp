#pragma once

#include "tests/virtual_device/machine/context.hpp"

namespace shoal::virtual_device {

// Executes a load, a store or an atomic update, one lane after another.
void access_memory(WarpContext& warp, const Instruction& instruction, LaneMask lanes);

}  // namespace shoal::virtual_device

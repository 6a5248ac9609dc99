#pragma once

#include "tests/virtual_device/machine/context.hpp"

namespace shoal::virtual_device {

// The threads that a lane names in the mask of a shuffle, a vote or a __syncwarp.
LaneMask named_lanes(const WarpContext& warp, const Instruction& instruction, unsigned lane);

// Executes such an instruction for each team of lanes that has arrived in full. Returns their
// lanes; the others have to wait.
LaneMask run_collective(WarpContext& warp, const Instruction& instruction, LaneMask arrived);

}  // namespace shoal::virtual_device

#pragma once

#include <vector>

#include "tests/virtual_device/ptx/kernel.hpp"

namespace shoal::virtual_device {

// Ranks instructions so that both arms of a branch come before the point where they join, and all
// of a loop before what follows it. A warp that always runs its lowest-ranked lanes then
// reconverges early, wherever the compiler has laid out the code. Only speed depends on this.
void rank_for_convergence(std::vector<Instruction>& code);

}  // namespace shoal::virtual_device

#pragma once

#include <vector>

#include "host/ensemble/schedule.hpp"
#include "host/system/time_dependence.hpp"

namespace shoal {

/// The times at which a system's expressions of t jump or bend.
struct Jumps {
  std::vector<double> times;  ///< In order.
  bool are_all = true;        ///< False if some jumps were too many, or could not be located.
};

/// `constants` must bind all but the time.
Jumps find_jumps(std::span<const TimeSwitch> switches, const Bindings& constants,
                 const Timeline& timeline);

}  // namespace shoal

#pragma once

#include <cstddef>
#include <vector>

namespace shoal {

/// Which GPU an engine takes.
struct DeviceChoice {
  std::vector<int> among;  ///< By CUDA's numbers. If it is empty, all that can be used.
  std::size_t turn = 0;    ///< The position among them, which wraps around.
};

}  // namespace shoal

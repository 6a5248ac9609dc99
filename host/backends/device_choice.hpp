#pragma once

#include <cstddef>
#include <vector>

namespace shoal {

/// Which GPU an engine takes.
struct DeviceChoice {
  /// The candidates, by CUDA's device numbers. If empty, all usable devices.
  std::vector<int> among;
  std::size_t turn = 0;  ///< The position among the candidates, which wraps around.
};

}  // namespace shoal

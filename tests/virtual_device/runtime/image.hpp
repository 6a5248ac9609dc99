#pragma once

#include <driver_types.h>

#include <string_view>

namespace shoal::virtual_device {

struct SelectedPtx {
  cudaError_t error = cudaSuccess;
  std::string_view text;
};

// Finds the PTX that a device of this architecture would compile, in a fat binary, a cubin or PTX
// text. The virtual device runs no machine code.
SelectedPtx select_ptx(const void* image, int architecture);

}  // namespace shoal::virtual_device

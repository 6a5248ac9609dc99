#pragma once

namespace shoal::testing {

enum class CudaDevice { kNone, kVirtual, kReal };

/// What the cuda backend runs on in this process and its children: a GPU if there is one, else the
/// virtual device. The first call arranges it, and must come before the backend's first use.
CudaDevice cuda_device();

}  // namespace shoal::testing

#pragma once

#include <cstddef>
#include <cstdint>

namespace shoal::virtual_device {

enum class Fault { kNone, kNoDriver, kNoDevice, kOldDriver, kOldPtx, kOldDevice, kLaunch };

// The SHOAL_VIRTUAL_* environment variables; docs/virtual-device.md describes them.
struct Settings {
  Fault fault = Fault::kNone;
  std::uint64_t failing_launch = 0;  // Counted from 1; 0 if none is to fail.
  std::size_t grantable_bytes = 0;
  std::uint64_t seed = 0;
  int device_count = 1;

  // A value that cannot be read is a violation, or a misspelt fault would test nothing.
  static Settings from_environment();
};

}  // namespace shoal::virtual_device

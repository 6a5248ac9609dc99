#pragma once

#include <array>
#include <cstddef>

// The limits of compute capability 7.5, and the size of this particular device.
namespace shoal::virtual_device {

inline constexpr int kArchitecture = 75;
inline constexpr unsigned kWarpSize = 32;
inline constexpr unsigned kMaxThreadsPerBlock = 1024;
inline constexpr unsigned kMaxThreadsPerMultiprocessor = 1024;
inline constexpr unsigned kMaxBlocksPerMultiprocessor = 16;
inline constexpr std::array<unsigned, 3> kMaxBlockShape{1024, 1024, 64};
inline constexpr std::array<unsigned, 3> kMaxGridShape{0x7fff'ffff, 65535, 65535};
inline constexpr std::size_t kMaxSharedBytesPerBlock = 48UL << 10;
inline constexpr std::size_t kSharedBytesPerMultiprocessor = 64UL << 10;
inline constexpr std::size_t kMaxLocalBytesPerThread = 512UL << 10;
inline constexpr std::size_t kMaxParameterBytes = 32764;

inline constexpr int kMultiprocessors = 2;
inline constexpr std::size_t kGlobalMemoryBytes = 1UL << 30;

}  // namespace shoal::virtual_device

#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace shoal::virtual_device {

using Dim3 = std::array<unsigned, 3>;

constexpr std::uint64_t volume(const Dim3& shape) {
  return std::uint64_t{shape[0]} * shape[1] * shape[2];
}

// The position of the element with a given index, where x varies fastest.
constexpr Dim3 position_in(const Dim3& shape, std::uint64_t index) {
  return {static_cast<unsigned>(index % shape[0]),
          static_cast<unsigned>(index / shape[0] % shape[1]),
          static_cast<unsigned>(index / shape[0] / shape[1])};
}

struct ThreadPlace {
  Dim3 grid_shape;
  Dim3 block_shape;
  Dim3 block;
  unsigned thread;  // The index within the block.
};

using SpecialRegister = std::uint32_t (*)(const ThreadPlace&);

// Null if `name` is not a special register that the virtual device knows.
SpecialRegister find_special_register(std::string_view name);

}  // namespace shoal::virtual_device

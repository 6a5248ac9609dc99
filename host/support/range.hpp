#pragma once

#include <cstdint>

namespace shoal {

/// The whole numbers from `first` to just before `end`.
struct Range {
  std::uint64_t first = 0;
  std::uint64_t end = 0;

  std::uint64_t size() const { return end - first; }
  friend bool operator==(const Range&, const Range&) = default;
};

}  // namespace shoal

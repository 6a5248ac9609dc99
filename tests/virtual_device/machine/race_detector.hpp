#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "tests/virtual_device/arithmetic/lanes.hpp"

namespace shoal::virtual_device {

// Finds two accesses to a byte of shared memory, by different threads and at least one a write,
// that no __syncthreads or __syncwarp orders. It finds them in whichever order they happen to run.
class RaceDetector {
 public:
  struct Event {
    unsigned thread = 0;
    unsigned line = 0;
    bool writes = false;
    bool strong = false;
  };

  void start_block(std::size_t shared_bytes);
  void synchronize_block() { last_barrier_ = ++now_; }
  void synchronize_warp(unsigned warp, LaneMask lanes);

  // Records an access, and returns an earlier one with which it races.
  std::optional<Event> record(const Event& event, std::size_t offset, std::size_t bytes);

 private:
  using Time = std::uint64_t;
  static constexpr unsigned kNobody = kMaxThreadsPerBlock;
  // The kind of an access is a combination of two flags.
  static constexpr unsigned kWrites = 1;
  static constexpr unsigned kStrong = 2;
  static constexpr unsigned kKinds = 4;

  // The threads that have accessed a byte in one way since the last barrier. Of several warps it
  // is enough to know two: any later access is foreign to one of them.
  struct Accessors {
    Time time = 0;  // Of the latest.
    LaneMask lanes = 0;
    unsigned line = 0;
    unsigned warp = 0;
    unsigned thread_of_other_warp = kNobody;
  };
  using History = std::array<Accessors, kKinds>;

  LaneMask unordered_lanes(const Accessors& earlier, unsigned thread) const;
  unsigned find_rival(const Accessors& earlier, unsigned thread) const;
  void add(Accessors& accessors, const Event& event) const;

  void track_single_bytes();

  // A history for each unit of shared memory: a word, until some access is narrower than that.
  std::vector<History> units_;
  std::size_t unit_bytes_ = 4;
  // Time counts synchronisations and never restarts, so old history needs no clearing.
  Time now_ = 0;
  Time last_barrier_ = 0;
  // When each thread last met each lane of its warp at a __syncwarp.
  std::vector<std::array<Time, kWarpSize>> last_met_{kMaxThreadsPerBlock};
};

}  // namespace shoal::virtual_device

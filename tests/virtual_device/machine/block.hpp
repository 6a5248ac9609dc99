#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tests/virtual_device/machine/warp.hpp"

namespace shoal::virtual_device {

// A place for one resident block at a time. It keeps its buffers from block to block and from
// launch to launch, since clearing fresh ones would take longer than most kernels.
class Block {
 public:
  void load_kernel(Launch& launch);
  void start(std::uint64_t index);
  // Runs one warp for a while. Returns false once every thread has exited.
  bool advance(ScheduleRandom& random);

 private:
  void pass_barrier(Warp& waiter);
  void reduce_at_barrier(const Instruction& barrier);

  BlockContext context_;
  std::vector<Warp> all_warps_{kMaxThreadsPerBlock / kWarpSize};
  std::span<Warp> warps_;
  std::vector<Warp*> ready_;
};

}  // namespace shoal::virtual_device

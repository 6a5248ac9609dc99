#pragma once

#include <cstdint>
#include <optional>
#include <random>
#include <vector>

#include "tests/virtual_device/machine/context.hpp"

namespace shoal::virtual_device {

// The standard fixes this engine's output, so a seed means the same schedule everywhere.
using ScheduleRandom = std::mt19937_64;

// Control flow. Lanes at the same instruction form a group, and execute it together.
class Warp {
 public:
  struct Group {
    std::uint32_t pc = 0;
    LaneMask lanes = 0;
    bool waiting = false;  // For other threads to reach the same barrier or collective.
  };

  void load_kernel(BlockContext& block, unsigned index);
  void start_threads();

  // Runs for a random while, and at most until it has polled memory or every lane waits.
  void run_slice(ScheduleRandom& random);
  bool can_run() const;

  // Empty once every thread has exited.
  const std::vector<Group>& groups() const { return groups_; }
  WarpContext& context() { return context_; }
  // All lanes must be waiting at one barrier.
  void pass_barrier() { groups_ = {{groups_.front().pc + 1, context_.threads}}; }

 private:
  std::uint32_t rank(const Group& group) const { return context_.kernel().code[group.pc].rank; }
  std::optional<std::size_t> lowest_ready() const;
  void run_group(std::size_t index, bool may_overtake);
  LaneMask apply_guard(const Instruction& instruction, LaneMask lanes);
  bool execute_in_line(const Instruction& instruction, LaneMask lanes);
  void transfer_control(const Instruction& instruction, Group group);
  void branch(const Instruction& instruction, LaneMask lanes);
  void place(Group group);
  LaneMask remove_group_at(std::uint32_t pc);

  WarpContext context_;
  std::vector<Group> groups_;
  std::int64_t budget_ = 0;  // Instructions left in this slice.
  bool polled_ = false;
};

}  // namespace shoal::virtual_device

#include "tests/virtual_device/machine/context.hpp"

#include <fmt/core.h>

namespace shoal::virtual_device {

std::string WarpContext::name_thread(unsigned thread_index) const {
  const auto [x, y, z] = position_in(block->launch->block_shape, thread_index);
  return fmt::format("thread ({}, {}, {})", x, y, z);
}

void WarpContext::fail(const Instruction& instruction, unsigned lane,
                       const std::string& message) const {
  const auto [x, y, z] = block->position;
  violation(fmt::format("{}\n  in kernel {}\n  at {}\n  by {} of block ({}, {}, {})", message,
                        kernel().name, quote_line(kernel().source, instruction.line),
                        name_thread(thread(lane)), x, y, z));
}

}  // namespace shoal::virtual_device

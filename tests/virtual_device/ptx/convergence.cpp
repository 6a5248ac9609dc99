#include "tests/virtual_device/ptx/convergence.hpp"

#include <cstdint>
#include <limits>

namespace shoal::virtual_device {
namespace {

struct BasicBlock {
  std::size_t begin = 0;
  std::size_t end = 0;
  std::vector<std::size_t> successors;
};

std::vector<BasicBlock> split_into_blocks(const std::vector<Instruction>& code) {
  std::vector<bool> starts_block(code.size() + 1);
  starts_block[0] = true;
  for (std::size_t pc = 0; pc < code.size(); ++pc) {
    for (const std::uint32_t target : code[pc].targets) starts_block[target] = true;
    if (code[pc].action == Action::kBranch) starts_block[pc + 1] = true;
  }

  std::vector<BasicBlock> blocks;
  std::vector<std::size_t> block_of(code.size());
  for (std::size_t pc = 0; pc < code.size(); ++pc) {
    if (starts_block[pc]) blocks.emplace_back().begin = pc;
    blocks.back().end = pc + 1;
    block_of[pc] = blocks.size() - 1;
  }

  for (BasicBlock& block : blocks) {
    const Instruction& last = code[block.end - 1];
    for (const std::uint32_t target : last.targets) block.successors.push_back(block_of[target]);
    const bool always_jumps = last.action == Action::kBranch && last.guard.predicate == kZero;
    if (!always_jumps && block.end < code.size()) block.successors.push_back(block_of[block.end]);
  }
  return blocks;
}

// Bourdoncle's weak topological order: find strongly connected components depth first, then take
// the head out of each and order the rest of it in the same way.
class WeakTopologicalOrder {
 public:
  explicit WeakTopologicalOrder(const std::vector<BasicBlock>& blocks)
      : blocks_(blocks), number_(blocks.size(), kUnvisited) {
    visit(0);
  }

  const std::vector<std::size_t>& last_to_first() const { return placed_; }

 private:
  static constexpr std::size_t kUnvisited = 0;
  static constexpr std::size_t kPlaced = std::numeric_limits<std::size_t>::max();

  // Returns the lowest visit number that can be reached from the block.
  std::size_t visit(std::size_t block) {
    const std::size_t depth = stack_.size();
    stack_.push_back(block);
    const std::size_t own = number_[block] = ++visits_;
    std::size_t lowest = own;
    for (const std::size_t next : blocks_[block].successors) {
      const std::size_t reached = number_[next] == kUnvisited ? visit(next) : number_[next];
      if (reached < lowest) lowest = reached;
    }
    if (lowest < own) return lowest;

    for (; stack_.size() > depth; stack_.pop_back()) number_[stack_.back()] = kUnvisited;
    number_[block] = kPlaced;
    for (const std::size_t next : blocks_[block].successors) {
      if (number_[next] == kUnvisited) visit(next);
    }
    placed_.push_back(block);
    return own;
  }

  const std::vector<BasicBlock>& blocks_;
  std::vector<std::size_t> number_;
  std::vector<std::size_t> stack_;
  std::vector<std::size_t> placed_;
  std::size_t visits_ = 0;
};

}  // namespace

void rank_for_convergence(std::vector<Instruction>& code) {
  const std::vector<BasicBlock> blocks = split_into_blocks(code);
  const WeakTopologicalOrder order(blocks);
  auto rank = static_cast<std::uint32_t>(code.size());
  for (const std::size_t index : order.last_to_first()) {
    for (std::size_t pc = blocks[index].end; pc-- > blocks[index].begin;) code[pc].rank = --rank;
  }
}

}  // namespace shoal::virtual_device

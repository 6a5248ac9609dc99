#include "tests/virtual_device/machine/memory_access.hpp"

#include <fmt/core.h>

namespace shoal::virtual_device {
namespace {

// A variable or an allocation, as the lanes of one warp see it.
struct Region {
  Space space = Space::kGeneric;
  std::uint64_t address = 0;
  std::size_t bytes = 0;
  Storage* storage = nullptr;
  std::size_t offset = 0;
  std::size_t lane_stride = 0;

  bool holds(std::uint64_t start, std::size_t count) const {
    return start >= address && count <= bytes && start - address <= bytes - count;
  }
};

class WarpAccess {
 public:
  WarpAccess(WarpContext& warp, const Instruction& instruction)
      : warp_(warp),
        instruction_(instruction),
        access_(instruction.access),
        element_bytes_(access_.type.bits / 8),
        bytes_(element_bytes_ * access_.elements),
        writes_(instruction.action != Action::kLoad) {}

  void load(unsigned lane) {
    const std::size_t offset = locate(lane);
    for (std::size_t i = 0; i < access_.elements; ++i) {
      warp_.registers.write(instruction_.results[i], lane, read(offset + i * element_bytes_));
    }
  }

  void store(unsigned lane) {
    const std::size_t offset = locate(lane);
    for (std::size_t i = 0; i < access_.elements; ++i) {
      write(offset + i * element_bytes_, warp_.registers.read(instruction_.sources[i], lane));
    }
  }

  void update(unsigned lane) {
    const std::size_t offset = locate(lane);
    RegisterFile& registers = warp_.registers;
    const Register updated = instruction_.results[1];
    registers.write(instruction_.results[0], lane, read(offset));
    registers.compute(instruction_.operation, updated, instruction_.sources, lane_bit(lane));
    write(offset, registers.read(updated, lane));
  }

 private:
  Word read(std::size_t offset) const {
    const unsigned width = access_.type.bits;
    const Word word = region_.storage->load(offset, width);
    if (access_.type.kind != Type::kSigned) return word;
    return {sign_extend(word.bits, width), sign_extend(word.unwritten, width)};
  }

  void write(std::size_t offset, Word word) const {
    region_.storage->store(offset, access_.type.bits, word);
  }

  // Checks the lane's access, and returns its offset in the storage of region_.
  std::size_t locate(unsigned lane) {
    std::uint64_t address = warp_.registers.values(access_.base)[lane] + access_.offset;
    // A shared address may be in a 32-bit register, and then wraps around.
    if (access_.space == Space::kShared) address %= Variable::kAddressLimit;
    // Neighbouring lanes nearly always stay in one region.
    if (!region_.holds(address, bytes_)) enter_region(lane, address);
    if ((address & (bytes_ - 1)) != 0) fail(lane, fmt::format("is misaligned: {:#x}", address));
    const std::size_t offset =
        region_.offset + lane * region_.lane_stride + (address - region_.address);
    if (region_.space == Space::kShared) check_for_race(lane, offset);
    return offset;
  }

  void enter_region(unsigned lane, std::uint64_t address) {
    const std::uint64_t window = address >> Variable::kWindowBits;
    const std::vector<Variable>& variables = warp_.kernel().variables;
    region_ = window > 0 && window < variables.size()
                  ? variable_region(lane, address, variables[window])
                  : global_region(lane, address);
    const bool is_call_parameter = access_.space == Space::kParam && region_.space == Space::kLocal;
    if (access_.space != Space::kGeneric && access_.space != region_.space && !is_call_parameter) {
      fail(lane, "names the wrong state space for its address");
    }
    if (writes_ && (region_.space == Space::kConst || region_.space == Space::kParam)) {
      fail(lane, "is to read-only memory");
    }
  }

  Region variable_region(unsigned lane, std::uint64_t address, const Variable& variable) const {
    Launch& launch = *warp_.block->launch;
    Region region{variable.space, variable.address, variable.bytes, &launch.parameters,
                  variable.offset};
    if (variable.space == Space::kShared) {
      region.storage = &warp_.block->shared;
      if (variable.bytes == 0) region.bytes = launch.dynamic_shared_bytes;
    } else if (variable.space == Space::kLocal) {
      region.storage = &warp_.local;
      region.lane_stride = launch.kernel.local_bytes;
    }
    if (!region.holds(address, bytes_)) {
      fail(lane, fmt::format("is out of bounds: offset {} in {}, which has {} bytes",
                             static_cast<std::int64_t>(address - variable.address), variable.name,
                             region.bytes));
    }
    return region;
  }

  Region global_region(unsigned lane, std::uint64_t address) const {
    const Launch& launch = *warp_.block->launch;
    Allocation* allocation = launch.memory.find(address, bytes_);
    if (!allocation) fail(lane, "is out of bounds: " + launch.memory.describe_stray(address));
    if (allocation->device != launch.device) {
      fail(lane, fmt::format("is from device {} to memory of device {}", launch.device,
                             allocation->device));
    }
    return {allocation->origin == Allocation::kConstVariable ? Space::kConst : Space::kGlobal,
            allocation->address, allocation->bytes, &allocation->storage};
  }

  void check_for_race(unsigned lane, std::size_t offset) const {
    const auto race = warp_.block->races.record(
        {warp_.thread(lane), instruction_.line, writes_, access_.strong}, offset, bytes_);
    if (!race) return;
    fail(lane, fmt::format("races in shared memory: no barrier separates it from a {} by {}\n"
                           "  (the last such was at {})",
                           race->writes ? "write" : "read", warp_.name_thread(race->thread),
                           quote_line(warp_.kernel().source, race->line)));
  }

  [[noreturn]] void fail(unsigned lane, const std::string& problem) const {
    warp_.fail(instruction_, lane,
               fmt::format("a {} of {} bytes {}", writes_ ? "write" : "read", bytes_, problem));
  }

  WarpContext& warp_;
  const Instruction& instruction_;
  Access access_;
  std::size_t element_bytes_;
  std::size_t bytes_;
  bool writes_;
  Region region_;
};

}  // namespace

void access_memory(WarpContext& warp, const Instruction& instruction, LaneMask lanes) {
  warp.require_written(instruction, instruction.access.base, lanes, "an address");
  WarpAccess access(warp, instruction);
  if (instruction.action == Action::kLoad) {
    for_each_lane(lanes, [&](unsigned lane) { access.load(lane); });
  } else if (instruction.action == Action::kStore) {
    for_each_lane(lanes, [&](unsigned lane) { access.store(lane); });
  } else {
    for_each_lane(lanes, [&](unsigned lane) { access.update(lane); });
  }
}

}  // namespace shoal::virtual_device

#include <initializer_list>
#include <utility>

#include "tests/virtual_device/ptx/decode.hpp"

namespace shoal::virtual_device {
namespace {

using Modes = std::initializer_list<std::pair<std::string_view, Collective>>;

Collective take_mode(Statement& statement, Modes modes) {
  for (const auto& [modifier, mode] : modes) {
    if (statement.take(modifier)) return mode;
  }
  statement.reject();
}

// opcode.sync.type d|p, sources..., members
void decode_exchange(Statement& statement, KernelBuilder& builder, unsigned source_count,
                     Modes modes) {
  statement.take_type();
  const Collective mode = take_mode(statement, modes);
  if (!statement.take("sync")) statement.reject();
  statement.finish(source_count + 2);
  const std::vector<std::string_view>& names = statement.operand(0).names;
  const Registers results{builder.result(names.at(0)),
                          builder.result(names.size() > 1 ? names[1] : "_")};
  Registers sources{};
  for (unsigned i = 0; i < source_count; ++i) sources[i] = builder.source(statement.operand(i + 1));
  const Register members = builder.source(statement.operand(source_count + 1));

  Instruction& instruction = builder.emit(Action::kCollective);
  instruction.collective = mode;
  instruction.results = results;
  instruction.sources = sources;
  instruction.members = members;
}

// Only barriers of the whole block are known: a thread count makes the operands too many.
void decode_barrier(Statement& statement, KernelBuilder& builder) {
  statement.take("cta");
  statement.take("aligned");
  if (statement.take("red")) {
    statement.take_type();
    const Collective mode = take_mode(
        statement,
        {{"and", Collective::kAll}, {"or", Collective::kAny}, {"popc", Collective::kCount}});
    statement.finish(3);
    const Register result = builder.result(statement.operand(0));
    const Register vote = builder.source(statement.operand(2));
    Instruction& barrier = builder.emit(Action::kBarrier);
    barrier.collective = mode;
    barrier.results[0] = result;
    barrier.sources[0] = vote;
    return;
  }
  const bool of_warp = statement.take("warp");
  if (!statement.take("sync")) statement.reject();
  statement.finish(1);
  const Register members = of_warp ? builder.source(statement.operand(0)) : kZero;
  builder.emit(of_warp ? Action::kCollective : Action::kBarrier).members = members;
}

}  // namespace

bool decode_collective(Statement& statement, KernelBuilder& builder) {
  using enum Collective;
  const std::string_view mnemonic = statement.mnemonic();
  if (mnemonic == "shfl") {
    decode_exchange(statement, builder, 3,
                    {{"up", kShuffleUp},
                     {"down", kShuffleDown},
                     {"bfly", kShuffleXor},
                     {"idx", kShuffleIndex}});
  } else if (mnemonic == "vote") {
    decode_exchange(statement, builder, 1,
                    {{"all", kAll}, {"any", kAny}, {"uni", kUniform}, {"ballot", kBallot}});
  } else if (mnemonic == "bar" || mnemonic == "barrier") {
    decode_barrier(statement, builder);
  } else if (mnemonic == "activemask") {
    statement.take_type();
    statement.finish(1);
    const Register result = builder.result(statement.operand(0));
    builder.emit(Action::kActiveMask).results[0] = result;
  } else {
    return false;
  }
  return true;
}

}  // namespace shoal::virtual_device

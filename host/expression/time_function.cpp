#include "host/expression/time_function.hpp"

#include <unordered_map>

#include "host/expression/rewrite.hpp"

namespace shoal {

bool is_of_time_alone(const Expr& e) {
  return e.uses(Kind::kTime) &&
         e.uses_only({Kind::kTime, Kind::kDt, Kind::kParameter, Kind::kStartTime, Kind::kInitial});
}

TimeFunction::TimeFunction(const Expr& e, const Bindings& constants) : slots_(2, {0, 0}) {
  std::unordered_map<Expr, std::size_t> slot_of{{Expr::symbol(Kind::kTime), kTimeSlot}};
  for (const Expr& node : nodes_of({&e, 1})) {
    if (!slot_of.emplace(node, slots_.size()).second) continue;
    Instruction instruction{node, {kUnusedSlot, kUnusedSlot, kUnusedSlot}, slots_.size()};
    std::ranges::transform(node.arguments(), instruction.arguments.begin(),
                           [&](const Expr& argument) { return slot_of.at(argument); });
    double value = 0;
    if (node.uses(Kind::kTime)) {
      instructions_.push_back(instruction);
    } else if (node.is_constant()) {
      value = node.value();
    } else if (node.op() != Op::kSymbol) {
      const auto [a, b, c] = instruction.arguments;
      value = compute(node.op(), slots_[a].low, slots_[b].low, slots_[c].low);
    } else if (node.kind() != Kind::kData) {
      value = constants.value(node.kind(), node.index());
    }
    slots_.push_back({value, value});
  }
  output_ = slot_of.at(e);
}

double TimeFunction::at(double time) {
  const Enclosure value = over(time, time);
  return is_point(value) ? value.low : std::nan("");
}

Enclosure TimeFunction::over(double from, double to) {
  slots_[kTimeSlot] = {from, to};
  for (const auto& [node, x, slot] : instructions_)
    slots_[slot] = enclose(node, {slots_[x[0]], slots_[x[1]], slots_[x[2]]});
  return slots_[output_];
}

}  // namespace shoal

#include "host/expression/tape.hpp"

#include <unordered_map>

#include "host/expression/rewrite.hpp"
#include "host/expression/time_series.hpp"

namespace shoal {

Tape::Tape(std::span<const Expr> outputs) : outputs_(outputs.size()) {
  std::unordered_map<Expr, std::size_t> slot_of;
  for (const Expr& node : nodes_of(outputs)) {
    const std::size_t slot = slots_.size();
    slot_of.emplace(node, slot);
    slots_.push_back(node.is_constant() ? node.value() : 0);
    if (node.is_symbol(Kind::kData)) {
      data_.push_back(node);
    } else if (node.op() == Op::kSymbol) {
      loads_.push_back({node.kind(), node.index(), slot});
    } else if (!node.is_constant()) {
      Instruction instruction{node.op(), {}, slot};
      for (std::size_t i = 0; i < node.arguments().size(); ++i)
        instruction.arguments[i] = slot_of.at(node[i]);
      if (node.op() == Op::kLookUp) instruction.series = &node[0].series();
      instructions_.push_back(instruction);
    }
  }
  for (const Expr& output : outputs) output_slots_.push_back(slot_of.at(output));
}

std::span<const double> Tape::operator()(const Bindings& bindings) {
  for (const Load& load : loads_) slots_[load.slot] = bindings.value(load.kind, load.index);
  for (const auto& [op, from, slot, series] : instructions_)
    slots_[slot] = series ? series->at(slots_[from[1]])
                          : compute(op, slots_[from[0]], slots_[from[1]], slots_[from[2]]);
  for (std::size_t i = 0; i < outputs_.size(); ++i) outputs_[i] = slots_[output_slots_[i]];
  return outputs_;
}

double evaluate(const Expr& e, const Bindings& bindings) {
  return e.is_constant() ? e.value() : Tape({&e, 1})(bindings)[0];
}

}  // namespace shoal

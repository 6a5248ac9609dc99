#include "analysis/laws/symbols.hpp"

#include <algorithm>

#include "host/expression/linear_form.hpp"

namespace shoal::theory {

Expr start_time(const Model& model) { return model.run.t_start ? model.run.t_start->expr : 0; }

bool is_affine(const Expr& e, const std::function<bool(const Expr&)>& is_constant) {
  return std::ranges::all_of(linear_form(e, is_constant).terms,
                             [](const auto& term) { return term.atom.op() == Op::kSymbol; });
}

bool jumps(const Expr& node) {
  return yields_truth(node.op()) || node.op() == Op::kFloor || node.op() == Op::kMod;
}

}  // namespace shoal::theory

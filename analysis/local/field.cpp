#include "analysis/local/field.hpp"

#include <algorithm>

#include "analysis/laws/symbols.hpp"
#include "host/expression/derivative.hpp"
#include "host/expression/rewrite.hpp"
#include "host/system/per_capita.hpp"

namespace shoal::theory {

Expr in_log_coordinates(const Model& model, std::size_t state, const Expr& term) {
  const Expr x = state_symbol(state);
  const Expr rate =
      model.states[state].is_population ? divide_out(term, x).value_or(term / x) : term;
  return substitute(rate, [&](const Expr& symbol) {
    if (!symbol.is_symbol(Kind::kState)) return symbol;
    const Expr coordinate = Expr::symbol(Kind::kCoordinate, symbol.index());
    return model.states[symbol.index()].is_population ? exp(coordinate) : coordinate;
  });
}

Field::Field(const std::vector<Expr>& components) : value_(components) {
  std::vector<Expr> derivatives;
  for (std::size_t i = 0; i < components.size(); ++i) {
    for (const Expr& node : nodes_of({&components[i], 1})) {
      if (!node.is_symbol(Kind::kCoordinate)) continue;
      entries_.emplace_back(i, node.index());
      derivatives.push_back(derivative(components[i], node));
    }
  }
  jacobian_ = Tape(derivatives);
}

Vector Field::value(const Values& values, const Vector& coordinates) {
  Vector result(coordinates.size());
  std::ranges::copy(value_(values.bindings().bind(Kind::kCoordinate, coordinates.data())),
                    result.data());
  return result;
}

Field::Sample Field::operator()(const Values& values, const Vector& coordinates) {
  Sample sample{value(values, coordinates), Matrix::Zero(coordinates.size(), coordinates.size())};
  const auto derivatives = jacobian_(values.bindings().bind(Kind::kCoordinate, coordinates.data()));
  for (std::size_t k = 0; k < entries_.size(); ++k)
    sample.jacobian(entries_[k].first, entries_[k].second) = derivatives[k];
  return sample;
}

}  // namespace shoal::theory

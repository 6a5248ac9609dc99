#include "analysis/growth/model_enclosure.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "analysis/laws/draw_algebra.hpp"
#include "analysis/laws/periodicity.hpp"
#include "analysis/laws/starts.hpp"
#include "analysis/laws/symbols.hpp"
#include "host/expression/rewrite.hpp"
#include "host/model/chain.hpp"

namespace shoal::theory {
namespace {

Bounds range_of(const ColouredNoise& noise, const Values& values) {
  switch (noise.law) {
    case ColouredNoise::Law::kOrnsteinUhlenbeck: break;
    case ColouredNoise::Law::kSwitching: return {-values(noise.amplitude), values(noise.amplitude)};
    case ColouredNoise::Law::kMarkov: {
      const auto [low, high] = std::ranges::minmax(resolve_chain(noise, values).values);
      return {low, high};
    }
  }
  return {};
}

Bounds range_of(const Draw& draw) {
  switch (draw.law) {
    case Draw::Law::kNormal: break;
    case Draw::Law::kPoisson:
    case Draw::Law::kBinomial: return {.low = 0};
    // Both ends have probability 0, so that u and 1 - u are positive.
    case Draw::Law::kUniform:
    case Draw::Law::kBeta: return {std::numeric_limits<double>::min(), std::nextafter(1.0, 0.0)};
  }
  return {};
}

}  // namespace

ModelEnclosure::ModelEnclosure(const Model& model, const Values& values)
    : values_(&values), time_{.low = values(start_time(model))} {
  for (const ColouredNoise& noise : model.noises) noises_.push_back(range_of(noise, values));
  Starts starts = starts_of(model, values);
  starts_ = std::move(starts.values);
  add_draws(starts.draws);
  draws_.resize(model.initial_draws.size());
  for (const Impulse& impulse : model.impulses) add_draws(impulse.draws);
}

void ModelEnclosure::add_draws(std::span<const Draw> draws) {
  for (const Draw& draw : draws) {
    Bounds& range = draws_.emplace_back(range_of(draw));
    if (draw.law == Draw::Law::kBinomial && draw.arguments[0].uses_only({Kind::kParameter}))
      range.high = (*values_)(draw.arguments[0]);
  }
}

Bounds ModelEnclosure::operator()(const Expr& e, std::span<const Bounds> states) const {
  const auto of_symbol = [&](const Expr& symbol) -> Bounds {
    switch (symbol.kind()) {
      case Kind::kParameter: return hull(values_->parameters[symbol.index()]);
      case Kind::kState: return states[symbol.index()];
      case Kind::kNoise: return noises_[symbol.index()];
      case Kind::kDraw: return draws_[symbol.index()];
      case Kind::kInitial: return (*this)(starts_[symbol.index()], states);
      case Kind::kTime: return time_;
      case Kind::kCounter: return {.low = 1};
      default: return {};
    }
  };
  std::unordered_map<Expr, Bounds> known;
  for (const Expr& node : nodes_of({&e, 1})) {
    if (node.arguments().empty()) {
      known.emplace(node, node.is_constant() ? hull(node.value()) : of_symbol(node));
      continue;
    }
    std::array<Bounds, 3> arguments{{{0, 0}, {0, 0}, {0, 0}}};
    std::ranges::transform(node.arguments(), arguments.begin(),
                           [&](const Expr& argument) { return known.at(argument); });
    known.emplace(node, enclose(node, arguments));
  }
  return known.at(e);
}

std::optional<bool> ModelEnclosure::truth(const Expr& condition,
                                          std::span<const Bounds> states) const {
  if (condition.uses_only({Kind::kTime, Kind::kParameter})) {
    const Bounds late =
        (*this)(long_run_form(condition, Expr::symbol(Kind::kTime)).settled, states);
    if (is_point(late)) return late.low != 0;
  }
  const auto of = [&](std::size_t i) { return truth(condition[i], states); };
  switch (condition.op()) {
    case Op::kNot:
      if (const auto inner = of(0)) return !*inner;
      return std::nullopt;
    case Op::kAnd:
    case Op::kOr: {
      const bool decisive = condition.op() == Op::kOr;
      const auto first = of(0);
      const auto second = of(1);
      if (first == decisive || second == decisive) return decisive;
      return first == second ? first : std::nullopt;
    }
    case Op::kLess:
    case Op::kLessEqual:
    case Op::kEqual:
      return compare(condition.op(), (*this)(condition[0], states), (*this)(condition[1], states));
    default: return compare(Op::kLess, {0, 0}, magnitude((*this)(condition, states)));
  }
}

bool ModelEnclosure::settles(const Expr& condition, std::span<const Bounds> states) const {
  return truth(condition, states).has_value();
}

Expr with_draws_numbered(const Model& model, std::size_t impulse, const Expr& e) {
  if (!e.uses(Kind::kDraw)) return e;
  std::size_t earlier = model.initial_draws.size();
  for (std::size_t k = 0; k < impulse; ++k) earlier += model.impulses[k].draws.size();
  return substitute(e, [&](const Expr& symbol) {
    return symbol.is_symbol(Kind::kDraw) ? draw_symbol(earlier + symbol.index()) : symbol;
  });
}

}  // namespace shoal::theory

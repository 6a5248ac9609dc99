#include "analysis/bounds.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "analysis/draws.hpp"
#include "analysis/periodicity.hpp"
#include "analysis/starts.hpp"
#include "analysis/symbols.hpp"
#include "host/expression/rewrite.hpp"
#include "host/model/chain.hpp"

namespace shoal::theory {
namespace {

template <class... Numbers>
Bounds hull(Numbers... numbers) {
  if ((std::isnan(numbers) || ...)) return {};
  return {std::min({numbers...}), std::max({numbers...})};
}

bool is_point(const Bounds& a) { return a.low == a.high; }

Bounds times(const Bounds& a, const Bounds& b) {
  // An infinite bound is never attained, so that 0 times it is 0.
  const auto product = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  return hull(product(a.low, b.low), product(a.low, b.high), product(a.high, b.low),
              product(a.high, b.high));
}

Bounds reciprocal(const Bounds& a) {
  if (a.low >= 0) return {1 / a.high, 1 / std::abs(a.low)};
  if (a.high <= 0) return {-1 / std::abs(a.high), 1 / a.low};
  return {};
}

Bounds magnitude(const Bounds& a) {
  return {std::max({a.low, -a.high, 0.0}), std::max(-a.low, a.high)};
}

Bounds power(Bounds base, const Bounds& exponent) {
  const bool whole = is_point(exponent) && exponent.low == std::round(exponent.low);
  if (whole && std::fmod(exponent.low, 2) == 0) base = magnitude(base);
  if (base.low < 0 && (!whole || exponent.low <= 0)) return {};
  return hull(std::pow(base.low, exponent.low), std::pow(base.low, exponent.high),
              std::pow(base.high, exponent.low), std::pow(base.high, exponent.high));
}

Bounds bounds_of(const Expr& node, const std::array<Bounds, 3>& x) {
  const auto& [a, b, c] = x;
  const Op op = node.op();
  const auto at_ends = [&] {
    return hull(compute(op, a.low, b.low, 0), compute(op, a.high, b.high, 0));
  };
  if (std::ranges::all_of(x, is_point)) return hull(compute(op, a.low, b.low, c.low));
  if (yields_truth(op)) return {0, 1};
  switch (op) {
    case Op::kSubtract: return hull(a.low - b.high, a.high - b.low);
    case Op::kMultiply: return node[0] == node[1] ? times(magnitude(a), magnitude(a)) : times(a, b);
    case Op::kDivide: return times(a, reciprocal(b));
    case Op::kPower: return power(a, b);
    case Op::kAbs: return magnitude(a);
    case Op::kIf:
      if (is_point(a)) return a.low != 0 ? b : c;
      return hull(b.low, b.high, c.low, c.high);
    case Op::kMod: return hull(0.0, b.low, b.high);
    case Op::kSin:
    case Op::kCos: return {-1, 1};
    case Op::kCosh: return hull(std::cosh(magnitude(a).low), std::cosh(magnitude(a).high));
    // These rise or fall with all their arguments alike.
    case Op::kAdd:
    case Op::kNegate:
    case Op::kMin:
    case Op::kMax:
    case Op::kFloor:
    case Op::kExp:
    case Op::kExpm1:
    case Op::kLog:
    case Op::kLog1p:
    case Op::kSqrt:
    case Op::kAsin:
    case Op::kAcos:
    case Op::kAtan:
    case Op::kSinh:
    case Op::kTanh:
    case Op::kErf: return at_ends();
    default: return {};
  }
}

Bounds range_of(const ColouredNoise& noise, const Values& values) {
  if (noise.is_ou()) return {};
  if (!is_chain(noise)) return {-values(noise.amplitude), values(noise.amplitude)};
  const auto [low, high] = std::ranges::minmax(resolve_chain(noise, values).values);
  return {low, high};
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

std::optional<bool> compare(Op op, const Bounds& a, const Bounds& b) {
  if (op == Op::kEqual) {
    if (a.high < b.low || b.high < a.low) return false;
    return is_point(a) && is_point(b) ? std::optional(true) : std::nullopt;
  }
  if (compute(op, a.high, b.low, 0) != 0) return true;
  if (compute(op, a.low, b.high, 0) == 0) return false;
  return std::nullopt;
}

}  // namespace

Bounder::Bounder(const Model& model, const Values& values)
    : values_(&values), time_{.low = values(start_time(model))} {
  for (const ColouredNoise& noise : model.noises) noises_.push_back(range_of(noise, values));
  Starts starts = starts_of(model, values);
  starts_ = std::move(starts.values);
  add_draws(starts.draws);
  draws_.resize(model.initial_draws.size());
  for (const Impulse& impulse : model.impulses) add_draws(impulse.draws);
}

void Bounder::add_draws(std::span<const Draw> draws) {
  for (const Draw& draw : draws) {
    Bounds& range = draws_.emplace_back(range_of(draw));
    if (draw.law == Draw::Law::kBinomial && draw.arguments[0].uses_only({Kind::kParameter}))
      range.high = (*values_)(draw.arguments[0]);
  }
}

Bounds Bounder::operator()(const Expr& e, std::span<const Bounds> states) const {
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
    known.emplace(node, bounds_of(node, arguments));
  }
  return known.at(e);
}

std::optional<bool> Bounder::truth(const Expr& condition, std::span<const Bounds> states) const {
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

bool Bounder::settles(const Expr& condition, std::span<const Bounds> states) const {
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

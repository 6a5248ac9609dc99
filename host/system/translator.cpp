#include "host/system/translator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"
#include "host/system/exponentials.hpp"
#include "host/system/per_capita.hpp"
#include "host/system/threshold.hpp"
#include "host/system/zero_limits.hpp"

namespace shoal {
namespace {

/// ln(max(e, 0)), formed without leaving the logarithms where `e` is an exponential.
Expr log_of_positive_part(const Expr& e) {
  const Expr logarithm = apply_folding_exponentials(Op::kLog, {&e, 1});
  return choose(less(e, 0), -std::numeric_limits<double>::infinity(), logarithm);
}

}  // namespace

Expr Translator::operator()(const Expr& e) {
  return rewrite(with_zero_limits(e, model_), [&](const Expr& node, std::span<const Expr> x) {
    if (node.op() == Op::kSymbol) return symbol(node);
    if (node.is_constant()) return node;
    if (is_ordering(node.op()) || node.op() == Op::kEqual) return compare(node.op(), x[0], x[1]);
    return apply_folding_exponentials(node.op(), x);
  });
}

Expr Translator::symbol(const Expr& original) {
  if (original.kind() == Kind::kRunning) {
    const std::size_t index = original.index();
    if (!statistics_.contains(index)) statistics_.emplace(index, running(model_.running[index]));
    return statistics_.at(index);
  }
  if (original.kind() != Kind::kState) return original;
  const Expr coordinate = Expr::symbol(Kind::kCoordinate, original.index());
  return system_.coordinates[original.index()].logarithmic ? exp(coordinate) : coordinate;
}

/// Compares in logarithms where it can, because the populations themselves may underflow.
Expr Translator::compare(Op op, const Expr& a, const Expr& b) const {
  if (a.op() == Op::kExp && b.op() == Op::kExp) return Expr::apply(op, {a[0], b[0]});
  const auto threshold = isolate(a - b, op == Op::kLess, system_.coordinates);
  if (!threshold) {
    const auto rescaled = without_common_scale(a - b);
    return rescaled ? Expr::apply(op, {*rescaled, 0}) : Expr::apply(op, {a, b});
  }
  if (!system_.coordinates[threshold->barrier.state].logarithmic) return Expr::apply(op, {a, b});
  return op == Op::kEqual ? both(threshold->holds(), compare(Op::kLessEqual, b, a))
                          : threshold->holds();
}

Jump Translator::jump(const Impulse::Assignment& assignment) {
  const auto& [state, value] = assignment;
  const Coordinate& kind = system_.coordinates[state];
  if (kind.truncated)
    return jump_to(state, (*this)(vanishing_at_zero(value, Expr::symbol(Kind::kState, state))));
  if (!kind.logarithmic) return jump_to(state, (*this)(value));
  const Expr now = Expr::symbol(Kind::kCoordinate, state);
  if (const auto ratio = divide_out(value, Expr::symbol(Kind::kState, state))) {
    const Expr factor = (*this)(*ratio);
    const Expr present = less(-std::numeric_limits<double>::infinity(), now);
    return {state, choose(present, now + log_of_positive_part(factor), now),
            both(present, less(factor, 0))};
  }
  return jump_to(state, (*this)(value));
}

Jump Translator::jump_to(std::size_t state, const Expr& target) const {
  const Coordinate& kind = system_.coordinates[state];
  if (!kind.logarithmic && !kind.truncated) return {state, target, 0};
  return {state, kind.truncated ? maximum(target, 0) : log_of_positive_part(target),
          less(target, 0)};
}

Expr Translator::running(const Running& statistic) {
  using enum Running::Statistic;
  const Expr argument = (*this)(statistic.argument);
  if (statistic.statistic == kLowest || statistic.statistic == kHighest)
    return extreme(statistic.statistic == kLowest, argument);

  const Expr now = Expr::symbol(Kind::kTime);
  const Expr start = Expr::symbol(Kind::kStartTime);
  const Expr integrand =
      with_noise_means(argument, nonlinear_noises({&argument, 1}, model_.noises.size()));
  Expr integral =
      accumulator({Accumulator::Type::kIntegral,
                   statistic.from ? choose(less(*statistic.from, now), integrand, 0) : integrand,
                   switches_with_a_drift(statistic.argument)});
  if (statistic.statistic == kIntegral) return integral;
  const Expr elapsed = now - (statistic.from ? maximum(*statistic.from, start) : start);
  const Expr at_first = statistic.from ? choose(less(elapsed, 0), NAN, argument) : argument;
  return choose(less(0, elapsed), integral / elapsed, at_first);
}

/// The extreme of a monotone function of one coordinate is that function of its extreme.
Expr Translator::extreme(bool lowest, const Expr& e) {
  const auto track = [&](bool low, const Expr& argument) {
    return accumulator({low ? Accumulator::Type::kLowest : Accumulator::Type::kHighest, argument});
  };
  const auto monotone = isolate(e, false, system_.coordinates);
  if (!monotone || e.uses(Kind::kTime))
    return e.op() == Op::kExp ? exp(extreme(lowest, e[0])) : track(lowest, e);

  const Expr coordinate = Expr::symbol(Kind::kCoordinate, monotone->barrier.state);
  const auto at_extreme = [&](bool low) {
    return substitute(e, coordinate, track(low, coordinate));
  };
  const Expr rising = less(0, monotone->barrier.side);
  if (rising.is_constant()) return at_extreme(lowest == rising.is(1));
  const Expr if_rising = at_extreme(lowest);
  return choose(rising, if_rising, at_extreme(!lowest));
}

bool Translator::switches_with_a_drift(const Expr& e) const {
  const std::vector<Expr> own = switches_in(e, model_);
  return !own.empty() && std::ranges::any_of(model_.states, [&](const State& state) {
    return state.equation &&
           std::ranges::any_of(switches_in(state.equation->drift, model_),
                               [&](const Expr& node) { return std::ranges::count(own, node) > 0; });
  });
}

Expr Translator::accumulator(const Accumulator& wanted) {
  auto& accumulators = system_.accumulators;
  const auto position = std::ranges::find(accumulators, wanted) - accumulators.begin();
  if (std::cmp_equal(position, accumulators.size())) accumulators.push_back(wanted);
  return Expr::symbol(Kind::kRunning, position);
}

std::vector<Expr> switches_in(const Expr& e, const Model& model) {
  std::vector<Expr> nodes = nodes_of({&e, 1});
  std::erase_if(nodes, [&](const Expr& node) {
    return !can_jump(node.op()) ||
           std::ranges::none_of(indices_in(node, Kind::kState), [&](std::size_t state) {
             return model.states[state].equation.has_value();
           });
  });
  return nodes;
}

std::vector<bool> nonlinear_noises(std::span<const Expr> expressions, std::size_t noises) {
  std::vector<Expr> nonlinear_parts;
  for (const Expr& e : expressions)
    for (const auto& term :
         linear_form(e, [](const Expr& part) { return !part.uses(Kind::kNoise); }).terms)
      if (term.atom.op() != Op::kSymbol) nonlinear_parts.push_back(term.atom);

  std::vector<bool> nonlinear(noises);
  for (const Expr& node : nodes_of(nonlinear_parts))
    if (node.is_symbol(Kind::kNoise)) nonlinear[node.index()] = true;
  return nonlinear;
}

Expr with_noise_means(const Expr& e, const std::vector<bool>& pointwise) {
  return substitute(e, [&](const Expr& symbol) {
    const bool linear = symbol.kind() == Kind::kNoise && !pointwise[symbol.index()];
    return linear ? Expr::symbol(Kind::kNoiseMean, symbol.index()) : symbol;
  });
}

}  // namespace shoal

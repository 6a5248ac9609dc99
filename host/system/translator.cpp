#include "host/system/translator.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"
#include "host/system/exponentials.hpp"
#include "host/system/per_capita.hpp"
#include "host/system/threshold.hpp"

namespace shoal {
namespace {

bool is_ordering(Op op) { return op == Op::kLess || op == Op::kLessEqual; }

/// ln(max(e, 0)), formed without leaving the logarithms where `e` is an exponential.
Expr log_of_positive_part(const Expr& e) {
  const Expr logarithm = apply_folding_exponentials(Op::kLog, {&e, 1});
  return choose(less(e, 0), -std::numeric_limits<double>::infinity(), logarithm);
}

}  // namespace

Expr Translator::operator()(const Expr& e) {
  return rewrite(e, [&](const Expr& node, std::span<const Expr> x) {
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

Condition Translator::condition(const Expr& e) {
  Condition result;
  add_alternative(e, false, result);
  return result;
}

void Translator::add_alternative(const Expr& e, bool negated, Condition& condition) {
  const auto is_population = [&](const Expr& x) {
    return x.is_symbol(Kind::kState) && model_.states[x.index()].is_population;
  };
  if (e.op() == Op::kNot) {
    add_alternative(e[0], !negated, condition);
  } else if (e.op() == (negated ? Op::kAnd : Op::kOr)) {
    add_alternative(e[0], negated, condition);
    add_alternative(e[1], negated, condition);
  } else if (is_ordering(e.op())) {
    const bool strict = (e.op() == Op::kLess) != negated;
    add_comparison(e[negated ? 1 : 0], e[negated ? 0 : 1], strict, condition);
  } else if (e.op() == Op::kEqual && !negated && e[1].is(0) && is_population(e[0])) {
    add_comparison(e[0], 0, false, condition);
  } else if (e.op() == Op::kEqual && !negated && e[0].is(0) && is_population(e[1])) {
    add_comparison(e[1], 0, false, condition);
  } else {
    condition.rest = either(condition.rest, (*this)(negated ? negation(e) : e));
  }
}

void Translator::add_comparison(const Expr& a, const Expr& b, bool strict, Condition& condition) {
  // A magnitude above a level is one of two simpler comparisons.
  if (const auto [offset, terms] = linear_form(a - b, &Expr::is_uniform);
      terms.size() == 1 && terms[0].atom.op() == Op::kAbs && less(terms[0].coefficient, 0).is(1)) {
    const Expr scaled = terms[0].coefficient * terms[0].atom[0];
    add_comparison(offset + scaled, 0, strict, condition);
    add_comparison(offset - scaled, 0, strict, condition);
    return;
  }
  const Expr left = (*this)(a);
  const Expr right = (*this)(b);
  auto threshold = isolate(left - right, strict, system_.coordinates);
  if (!threshold) {
    condition.rest =
        either(condition.rest, compare(strict ? Op::kLess : Op::kLessEqual, left, right));
    return;
  }
  for (Barrier& barrier : threshold->with_fixed_sides()) {
    const Expr& rate = system_.coordinates[barrier.state].variance_rate;
    const Expr at_level =
        substitute(rate, Expr::symbol(Kind::kCoordinate, barrier.state), barrier.level);
    barrier.variance_rate = at_level == rate ? rate : choose(less(0, at_level), rate, 0);
    condition.barriers.push_back(barrier);
  }
  condition.rest = either(condition.rest, threshold->always);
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

  Expr integral = accumulator(
      Accumulator::Type::kIntegral,
      with_noise_means(argument, nonlinear_noises({&argument, 1}, model_.noises.size())));
  if (statistic.statistic == kIntegral) return integral;
  const Expr elapsed = Expr::symbol(Kind::kTime) - Expr::symbol(Kind::kStartTime);
  return choose(less(0, elapsed), integral / elapsed, argument);
}

/// The extreme of a monotone function of one coordinate is that function of its extreme.
Expr Translator::extreme(bool lowest, const Expr& e) {
  const auto track = [&](bool low, const Expr& argument) {
    return accumulator(low ? Accumulator::Type::kLowest : Accumulator::Type::kHighest, argument);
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

Expr Translator::accumulator(Accumulator::Type type, const Expr& argument) {
  auto& accumulators = system_.accumulators;
  const Accumulator wanted{type, argument};
  const auto position = std::ranges::find(accumulators, wanted) - accumulators.begin();
  if (std::cmp_equal(position, accumulators.size())) accumulators.push_back(wanted);
  return Expr::symbol(Kind::kRunning, position);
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

#include "analysis/laws/impulse_moments.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/laws/draw_algebra.hpp"
#include "analysis/laws/symbols.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/expression/derivative.hpp"
#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal::theory {
namespace {

Expr with_draws_at_zero(const Expr& e) {
  return substitute(e,
                    [](const Expr& symbol) { return symbol.is_symbol(Kind::kDraw) ? 0 : symbol; });
}

/// Writes each draw as its mean plus a multiple of a deviation of variance 1, for which the draw's
/// symbol then stands. Uniform draws are kept until their comparisons have been split into cases.
class MomentFinder {
 public:
  explicit MomentFinder(const Impulse& impulse) : laws_(impulse.draws) {
    for (std::size_t k = 0; k < laws_.size(); ++k) draws_.push_back(standardised(k));
    Case whole;
    for (const auto& assignment : impulse.assignments)
      whole.values.push_back(written_out(assignment.value));
    split(std::move(whole));
  }

  ImpulseMoments moments() const {
    ImpulseMoments all{std::vector<Expr>(cases_.front().values.size())};
    for (const Case& one : cases_)
      for (std::size_t i = 0; i < all.mean.size(); ++i)
        all.mean[i] = all.mean[i] + one.chance() * with_draws_at_zero(one.values[i]);
    for (const Case& one : cases_) {
      const auto add = [&](const auto& deviation_of) {
        std::vector<Expr>& deviation = all.deviations.emplace_back();
        for (std::size_t i = 0; i < all.mean.size(); ++i)
          deviation.push_back(sqrt(one.chance()) * with_draws_at_zero(deviation_of(i)));
      };
      if (cases_.size() > 1) add([&](std::size_t i) { return one.values[i] - all.mean[i]; });
      for (const Expr& node : nodes_of(one.values))
        if (node.is_symbol(Kind::kDraw))
          add([&](std::size_t i) { return derivative(one.values[i], node); });
    }
    return all;
  }

 private:
  struct Span {
    Expr low = 0;
    Expr high = 1;
  };
  /// One way in which the comparisons of uniform draws come out.
  struct Case {
    std::vector<Expr> values;
    std::map<std::size_t, Span> spans;  ///< Of the uniform draws that have been compared.

    Expr chance() const {
      Expr product = 1;
      for (const auto& [draw, span] : spans) product = product * (span.high - span.low);
      return product;
    }
  };

  bool is_of_law(const Expr& e, Draw::Law law) const {
    return e.is_symbol(Kind::kDraw) && e.index() < laws_.size() && laws_[e.index()].law == law;
  }

  Expr standardised(std::size_t k) {
    std::vector<Expr>& x = laws_[k].arguments;
    for (Expr& argument : x) argument = written_out(argument);
    const Expr mean = mean_of(laws_[k]);
    switch (laws_[k].law) {
      case Draw::Law::kNormal:
      case Draw::Law::kUniform: break;
      case Draw::Law::kPoisson: return mean + sqrt(mean) * draw_symbol(k);
      case Draw::Law::kBinomial:
        if (!x[0].is(1)) return mean + sqrt(mean * (1 - x[1])) * draw_symbol(k);
        laws_[k].law = Draw::Law::kUniform;
        return less(draw_symbol(k), x[1]);
      case Draw::Law::kBeta:
        return mean + sqrt(mean * (1 - mean) / (x[0] + x[1] + 1)) * draw_symbol(k);
    }
    return draw_symbol(k);
  }

  Expr written_out(const Expr& e) const {
    return rewrite(e, [&](const Expr& node, std::span<const Expr> x) {
      if (node.is_symbol(Kind::kDraw)) return draws_[node.index()];
      // An exponential draw is minus the logarithm of a uniform one.
      if (node.op() == Op::kLog && is_of_law(x[0], Draw::Law::kUniform))
        return draw_symbol(laws_.size() + x[0].index()) - 1;
      return node.op() == Op::kExp ? exp(x[0] + half_variance(x[0])) : without_rounding(node, x);
    });
  }

  /// What the mean of a lognormal factor has beyond its median, in the exponent.
  Expr half_variance(const Expr& exponent) const {
    Expr sum;
    for (const std::size_t k : indices_in(exponent, Kind::kDraw)) {
      if (!is_of_law(draw_symbol(k), Draw::Law::kNormal)) continue;
      const Expr slope = with_draws_at_zero(derivative(exponent, draw_symbol(k)));
      sum = sum + slope * slope / 2;
    }
    return sum;
  }

  void split(Case one) {
    constexpr std::size_t kMostCases = 64;
    if (cases_.size() == kMostCases)
      throw LeftOut("an impulse's draws decide among too many cases");
    for (const Expr& node : nodes_of(one.values)) {
      if (!jumps(node) || !node.uses(Kind::kDraw)) continue;
      const LinearForm gap =
          linear_form(is_ordering(node.op()) || node.op() == Op::kEqual ? node[0] - node[1] : node,
                      [](const Expr& part) { return !part.uses(Kind::kDraw); });
      if (is_ordering(node.op()) && gap.terms.size() == 1 &&
          is_of_law(gap.terms[0].atom, Draw::Law::kUniform)) {
        split_at(node, gap, one);
        return;
      }
      if (!node.uses(Kind::kState))
        throw LeftOut(
            "an impulse jumps with a draw, other than by comparing uniform(a, b) with a level");
    }
    for (Expr& value : one.values)
      value = substitute(value, [&](const Expr& symbol) {
        if (!is_of_law(symbol, Draw::Law::kUniform)) return symbol;
        const auto known = one.spans.find(symbol.index());
        const auto [low, high] = known == one.spans.end() ? Span() : known->second;
        return (low + high) / 2 + (high - low) / std::sqrt(12) * symbol;
      });
    cases_.push_back(std::move(one));
  }

  void split_at(const Expr& comparison, const LinearForm& gap, const Case& whole) {
    const Expr& slope = gap.terms[0].coefficient;
    for (const bool is_below : {true, false}) {
      Case part = whole;
      Span& span = part.spans[gap.terms[0].atom.index()];
      const Expr level = minimum(maximum(-gap.offset / slope, span.low), span.high);
      (is_below ? span.high : span.low) = level;
      if (span.low == span.high) continue;
      const Expr truth = is_below ? less(0, slope) : less(slope, 0);
      for (Expr& value : part.values)
        value = rewrite(value, [&](const Expr& node, std::span<const Expr> x) {
          return node == comparison ? truth : with_arguments(node, x);
        });
      split(std::move(part));
    }
  }

  std::vector<Draw> laws_;
  std::vector<Expr> draws_;
  std::vector<Case> cases_;
};

}  // namespace

ImpulseMoments moments_of(const Impulse& impulse) { return MomentFinder(impulse).moments(); }

Expr without_rounding(const Expr& node, std::span<const Expr> arguments) {
  const std::span<const Expr> x = arguments;
  if (node.op() == Op::kIf && x[2].is_constant() && std::isnan(x[2].value())) return x[1];
  if (node.op() == Op::kFloor) {
    const bool is_nearest = x[0].op() == Op::kAdd && x[0][1].is(0.5);
    if (is_nearest && (x[0].uses(Kind::kState) || x[0].uses(Kind::kDraw))) return x[0][0];
    if (x[0].uses(Kind::kState)) return x[0];
  }
  // This is what round(e) has become by now.
  if (node.op() == Op::kMultiply && x[1].op() == Op::kAbs && x[0] == direction(x[1][0]))
    return x[1][0];
  return with_arguments(node, x);
}

Expr change_of(std::size_t state, const Expr& value) {
  const auto less_the_state = [&](const Expr& e) {
    return linear_form(e - state_symbol(state),
                       [](const Expr& part) { return !part.uses(Kind::kState); })
        .sum();
  };
  if (value.op() == Op::kMax && (value[0].is(0) || value[1].is(0)))
    if (Expr change = less_the_state(value[0] + value[1]); !change.uses(Kind::kState))
      return change;
  return less_the_state(value);
}

}  // namespace shoal::theory

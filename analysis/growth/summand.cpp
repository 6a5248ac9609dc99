#include "analysis/growth/summand.hpp"

#include <algorithm>
#include <ranges>

#include "analysis/growth/draw_mean.hpp"
#include "analysis/laws/draw_algebra.hpp"
#include "analysis/laws/periodicity.hpp"
#include "analysis/laws/symbols.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal::theory {
namespace {

/// Expressions that change exactly where one of the roots jumps or has a kink.
std::vector<Expr> branches_of(std::span<const Expr> roots) {
  std::vector<Expr> branches;
  for (const Expr& node : nodes_of(roots)) {
    if (node.uses_only({Kind::kParameter, Kind::kState, Kind::kInitial})) continue;
    if (node.op() == Op::kMod) {
      branches.push_back(floor(node[0] / node[1]));
    } else if (jumps(node)) {
      branches.push_back(node);
    } else if (node.op() == Op::kMin || node.op() == Op::kMax) {
      branches.push_back(less(node[0], node[1]));
    } else if (node.op() == Op::kAbs) {
      branches.push_back(less(node[0], 0));
    }
  }
  return branches;
}

bool any_depends_on(std::span<const Expr> roots, const Expr& symbol) {
  return std::ranges::any_of(roots, [&](const Expr& e) { return depends_on(e, symbol); });
}

bool is_linear_in(const Expr& e, const Expr& symbol) {
  return is_affine(e, [&](const Expr& part) { return !depends_on(part, symbol); });
}

Expr without_linear_draws(std::span<const Draw> draws, Expr e) {
  const std::vector<std::size_t> used = draws_in(draws, e);
  for (const std::size_t k : std::views::reverse(used)) {
    const Expr draw = draw_symbol(k);
    if (is_linear_in(e, draw) && !any_depends_on(draw_arguments_in(draws, e), draw))
      e = substitute(e, draw, mean_of(draws[k]));
  }
  return e;
}

/// Replaces by its mean each noise that enters linearly and is independent of all else in `e` and
/// in `beside`. Appends the remaining noises to `others`.
Expr without_linear_noises(const Model& model, Expr e, std::span<const Expr> beside,
                           std::vector<std::size_t>& others) {
  const auto is_beside = [&](std::size_t j) { return any_depends_on(beside, noise_symbol(j)); };
  const auto is_used = [&](std::size_t j) {
    return (e.uses(Kind::kNoise) && depends_on(e, noise_symbol(j))) || is_beside(j);
  };
  for (std::size_t j = 0; j < model.noises.size(); ++j) {
    if (!is_used(j)) continue;
    const bool has_partner = std::ranges::any_of(model.driver_correlations, [&](const auto& pair) {
      return (pair.first == j && is_used(pair.second)) || (pair.second == j && is_used(pair.first));
    });
    if (model.noises[j].is_chain() || has_partner || is_beside(j) ||
        !is_linear_in(e, noise_symbol(j))) {
      others.push_back(j);
    } else {
      e = substitute(e, noise_symbol(j), model.noises[j].mean);
    }
  }
  return e;
}

/// Puts the expressions of one summand into their long-run form, and gathers their periods, trends
/// and branches.
class Gatherer {
 public:
  Gatherer(const Model& model, std::span<const Draw> draws, Kind clock)
      : model_(&model), draws_(draws), clock_(Expr::symbol(clock)) {}

  Tape add(std::span<const Expr> expressions) {
    const std::size_t first = settled_.size();
    for (const Expr& e : expressions) {
      const LongRunForm form = long_run_form(in_forms_of_draws(draws_, e), clock_);
      check_has_long_run(form.settled);
      settled_.push_back(form.settled);
      std::ranges::copy(form.periods, std::back_inserter(periods_));
      std::ranges::copy(form.trends, std::back_inserter(trends_));
    }
    return Tape(std::span(settled_).subspan(first));
  }

  void finish(Summand& summand, std::vector<Expr> branches) const {
    for (Summand::Variate& draw : summand.inner_draws)
      draw.is_read_as_logarithm = std::ranges::any_of(
          settled_, [&](const Expr& e) { return reads_logarithm(e, draw.index); });
    std::ranges::copy(branches_of(settled_), std::back_inserter(branches));
    summand.branches = Tape(branches);
    summand.smooth = branches.empty();
    summand.periods = Tape(periods_);
    summand.trends = Tape(trends_);
  }

  const Expr& last() const { return settled_.back(); }

 private:
  void check_has_long_run(const Expr& e) const {
    if (!clock_.uses(Kind::kCounter) && e.uses(Kind::kCounter))
      throw LeftOut("an impulse at a rate depends on its counter");
    for (const Expr& node : nodes_of({&e, 1}))
      if (node.is_symbol(Kind::kData))
        throw LeftOut("its growth depends on the data " + model_->data[node.index()].name +
                      ", which say nothing of the long run");
  }

  const Model* model_;
  std::span<const Draw> draws_;
  Expr clock_;
  std::vector<Expr> settled_;
  std::vector<Expr> periods_;
  std::vector<Expr> trends_;
};

bool is_fixed_count(const Draw& draw) {
  return (draw.law == Draw::Law::kPoisson || draw.law == Draw::Law::kBinomial) &&
         std::ranges::all_of(draw.arguments,
                             [](const Expr& e) { return e.uses_only({Kind::kParameter}); });
}

Summand summand_of(const Model& model, const LinearForm::Term& term, const Impulse& impulse) {
  Summand summand;
  summand.weight = Tape({&term.coefficient, 1});
  Expr value = without_linear_draws(impulse.draws, term.atom);
  std::vector<Expr> beside = draw_arguments_in(impulse.draws, value);
  if (impulse.rate) beside.push_back(impulse.rate->expr);
  value = without_linear_noises(model, value, beside, summand.noises);

  Gatherer gatherer(model, impulse.draws, clock_of(&impulse));
  summand.value = gatherer.add({&value, 1});
  for (const std::size_t k : draws_in(impulse.draws, value)) {
    const Draw& draw = impulse.draws[k];
    (is_fixed_count(draw) ? summand.outer_draws : summand.inner_draws)
        .push_back({.index = k, .law = draw.law, .arguments = gatherer.add(draw.arguments)});
  }
  std::vector<Expr> branches;
  if (impulse.rate) {
    summand.rate = gatherer.add({&impulse.rate->expr, 1});
    summand.rate_uses_states = gatherer.last().uses(Kind::kState);
    if (gatherer.last().uses(Kind::kTime) || gatherer.last().uses(Kind::kNoise))
      branches.push_back(less(0, gatherer.last()));
  }
  gatherer.finish(summand, std::move(branches));
  return summand;
}

}  // namespace

std::vector<Summand> summands_of(const Model& model, const Expr& e, const Impulse* impulse) {
  Impulse source = impulse ? *impulse : Impulse{};
  Expr clocked = e;
  if (source.every) {
    clocked = by_counter(model, *impulse, e);
    for_each_expression(source, [&](Expr& part) { part = by_counter(model, *impulse, part); });
  }
  std::vector<Expr> inputs = draw_arguments_in(source.draws, e);
  inputs.insert(inputs.end(), {e, source.rate ? source.rate->expr : 1});
  if (any_depends_on(inputs, Expr::symbol(Kind::kDt)))
    throw LeftOut("an impulse depends on the step dt");

  LinearForm sum =
      linear_form(clocked, [](const Expr& part) { return part.uses_only({Kind::kParameter}); });
  // With a rate, the constant is averaged like any other term, so that a constant of minus infinity
  // counts only if the impulse ever fires.
  sum.terms.push_back(source.rate ? LinearForm::Term{negation(equal(sum.offset, 0)), sum.offset}
                                  : LinearForm::Term{sum.offset, 1});
  // The trends of several summands may cancel, as in t - floor(t).
  const auto has_trend = [&](const auto& term) {
    return !long_run_form(term.atom, Expr::symbol(clock_of(impulse))).trends.empty();
  };
  if (std::ranges::count_if(sum.terms, has_trend) > 1) sum.terms = {{1, clocked}};

  std::vector<Summand> summands;
  summands.reserve(sum.terms.size());
  for (const auto& term : sum.terms) summands.push_back(summand_of(model, term, source));
  return summands;
}

}  // namespace shoal::theory

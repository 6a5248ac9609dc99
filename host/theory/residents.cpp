#include "host/theory/residents.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/laws/conserved_totals.hpp"
#include "analysis/laws/noise_law.hpp"
#include "analysis/laws/starts.hpp"
#include "analysis/laws/symbols.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/expression/derivative.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal::theory {
namespace {

/// Places in the window. They are irregular, so that a seasonal coefficient is not 0 at all three.
constexpr std::array kProbedShares{0.137, 0.419, 0.853};

bool is_member(const Group& group, std::size_t state) {
  return std::ranges::binary_search(group, state);
}

template <class Replacement>
Expr with_members_as(const Group& group, const Expr& e, const Replacement& replacement) {
  return substitute(e, [&](const Expr& symbol) {
    return symbol.is_symbol(Kind::kState) && is_member(group, symbol.index()) ? replacement(symbol)
                                                                              : symbol;
  });
}

Expr without_group(const Group& group, const Expr& e) {
  return with_members_as(group, e, [](const Expr&) { return Expr(0); });
}

/// The residents, those first whose numbers raise the group's drift at the initial state.
std::vector<Index> residents_by_use(const Model& model, const Values& values, const Group& group) {
  Expr drift;
  for (const std::size_t i : group)
    if (const auto& equation = model.states[i].equation) drift = drift + equation->drift;
  const LimitProbe probe(model, values, group, {});
  std::vector<Index> residents;
  for (std::size_t j = 0; j < model.states.size(); ++j)
    if (!is_member(group, j)) residents.push_back(static_cast<Index>(j));
  std::ranges::stable_partition(residents, [&](Index j) {
    const Expr help = derivative(drift, state_symbol(j));
    return probe.is_ever_positive(help);
  });
  return residents;
}

}  // namespace

Expr at_invader_density(const Group& group, const Expr& e) {
  return with_members_as(group, e, [&](const Expr& share) {
    return kInvaderDensity * (group.size() == 1 ? Expr(1) : share);
  });
}

LimitProbe::LimitProbe(const Model& model, const Values& values, Group vanishing,
                       const Window& window)
    : model_(model),
      values_(with_noise_laws(model, with_typical_starts(model, values))),
      window_(window),
      vanishing_(std::move(vanishing)) {}

bool LimitProbe::has_limit(const Expr& e) const {
  return std::ranges::none_of(kProbedShares, [&](double share) {
    return std::isnan(limit_of(at(e, kLowDensities[0], share), at(e, kLowDensities[1], share)));
  });
}

bool LimitProbe::tends_to_minus_infinity(const Expr& e) const {
  return std::ranges::any_of(
      kProbedShares, [&](double share) { return at(e, kLowDensities[1], share) < -1 / kRemnant; });
}

bool LimitProbe::is_ever_positive(const Expr& e) const {
  return std::ranges::any_of(kProbedShares,
                             [&](double share) { return at(e, kLowDensities[1], share) > 0; });
}

double LimitProbe::at(const Expr& e, const LowDensity& low_density, double share) const {
  std::vector<double> states = values_.initial;
  for (const std::size_t i : vanishing_) states[i] = low_density.of(i);
  const double time = std::lerp(window_.from, window_.to, share);
  const double one = 1;
  return evaluate(at_mean_noise(model_, e), values_.bindings()
                                                .bind(Kind::kState, states)
                                                .bind(Kind::kTime, &time)
                                                .bind(Kind::kCounter, &one)
                                                .bind(Kind::kDt, &one));
}

void isolate_residents(const Group& group, LimitProbe& probe, Model& derived) {
  for (std::size_t j = 0; j < derived.states.size(); ++j) {
    State& resident = derived.states[j];
    if (is_member(group, j) || !resident.equation) continue;
    Equation& equation = *resident.equation;
    const Expr drift = at_invader_density(group, equation.drift);
    if (resident.is_population && probe.tends_to_minus_infinity(equation.drift)) {
      resident.initial.expr = 0;
      resident.bounds = {};
      equation = {0, std::vector<Expr>(equation.diffusion.size()), equation.place};
      probe.add_vanishing(j);
      continue;
    }
    if (drift != equation.drift && !probe.has_limit(equation.drift))
      throw LeftOut(fmt::format("the equation of {} has no limit without it", resident.name));
    equation.drift = drift;
    // Noise that vanishes with the group is dropped, which may leave nothing random to simulate.
    for (Expr& diffusion : equation.diffusion)
      diffusion = without_group(group, diffusion).is(0) && probe.has_limit(diffusion)
                      ? Expr(0)
                      : at_invader_density(group, diffusion);
  }
  for (Impulse& impulse : derived.impulses) {
    std::erase_if(impulse.assignments,
                  [&](const auto& change) { return is_member(group, change.state); });
    for_each_expression(impulse, [&](Expr& e) { e = at_invader_density(group, e); });
  }
}

void hand_totals_to_residents(const Model& original, const Values& values, const Group& group,
                              Model& derived) {
  const Matrix totals = conserved_totals(original, values);
  if (totals.rows() == 0) return;
  // One resident for each total is enough, and any more would leave the shares open.
  std::vector<Index> heirs;
  for (const Index j : residents_by_use(original, values, group)) {
    heirs.push_back(j);
    const bool takes_part = !totals.col(j).isZero(0);
    if (!takes_part || null_space(totals(Eigen::all, heirs)).cols() > 0) heirs.pop_back();
  }
  if (heirs.empty()) return;

  const Matrix weights = totals(Eigen::all, heirs);
  for (const std::size_t i : group) {
    const Vector owed = totals.col(static_cast<Index>(i));
    const Vector parts =
        solve_linear(product(weights.transpose(), weights), product(weights.transpose(), owed)).x;
    if (!product(weights, parts).isApprox(owed, 1e-6)) continue;
    for (Index k = 0; k < parts.size(); ++k) {
      Expr& start = derived.states[heirs[k]].initial.expr;
      start = start + parts[k] * maximum(derived.states[i].initial.expr, 0);
    }
  }
}

}  // namespace shoal::theory

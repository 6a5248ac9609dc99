#include "host/studies/invasion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/growth/low_density_growth.hpp"
#include "analysis/growth/model_enclosure.hpp"
#include "analysis/laws/draw_algebra.hpp"
#include "analysis/laws/low_density.hpp"
#include "analysis/laws/noise_law.hpp"
#include "analysis/laws/symbols.hpp"
#include "analysis/numerics/intervals.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/ensemble/piloted_simulator.hpp"
#include "host/expression/rewrite.hpp"
#include "host/theory/derived_model.hpp"

namespace shoal::theory {
namespace {

/// Tries expressions at the initial state, less the invader, to see whether they have a limit.
class Probe {
 public:
  Probe(const Model& model, const Values& values, std::size_t invader, Window window)
      : model_(&model),
        values_(with_chain_means(model, with_typical_starts(model, values))),
        window_(window),
        vanishing_{invader} {}

  /// Notes a resident that is no more common than the invader.
  void add_vanishing(std::size_t state) { vanishing_.push_back(state); }

  bool has_limit(const Expr& e) const {
    return std::ranges::none_of(kShares, [&](double share) {
      return std::isnan(limit_of(at(e, kLowDensities[0], share), at(e, kLowDensities[1], share)));
    });
  }

  bool plunges(const Expr& e) const {
    return std::ranges::any_of(
        kShares, [&](double share) { return at(e, kLowDensities[1], share) < -1 / kRemnant; });
  }

 private:
  /// Irregular, so that a seasonal coefficient is not 0 at all of these times in the window.
  static constexpr std::array kShares{0.137, 0.419, 0.853};

  double at(const Expr& e, const LowDensity& low_density, double share) const {
    std::vector<double> states = values_.initial;
    for (const std::size_t i : vanishing_) states[i] = low_density.of(i);
    const double time = std::lerp(window_.from, window_.to, share);
    const double one = 1;
    return evaluate(at_mean_noise(*model_, e), values_.bindings()
                                                   .bind(Kind::kState, states)
                                                   .bind(Kind::kTime, &time)
                                                   .bind(Kind::kCounter, &one)
                                                   .bind(Kind::kDt, &one));
  }

  const Model* model_;
  Values values_;
  Window window_;
  std::vector<std::size_t> vanishing_;
};

/// Takes the invader out of the residents' equations. One that cannot live without it, like a
/// predator whose capacity is its prey, is taken out as well: its equation would be infinitely
/// stiff.
void isolate_residents(Model& model, std::size_t invader, const Expr& density, Probe& probe) {
  const Expr x = state_symbol(invader);
  for (std::size_t j = 0; j < model.states.size(); ++j) {
    State& resident = model.states[j];
    if (j == invader || !resident.equation) continue;
    Equation& equation = *resident.equation;
    if (resident.is_population && probe.plunges(equation.drift)) {
      resident.initial.expr = 0;
      resident.bounds = {};
      equation.drift = 0;
      std::ranges::fill(equation.diffusion, Expr(0));
      probe.add_vanishing(j);
    } else if (depends_on(equation.drift, x) && !probe.has_limit(equation.drift)) {
      throw LeftOut(fmt::format("the equation of {} has no limit without it", resident.name));
    }
    equation.drift = substitute(equation.drift, x, density);
    for (Expr& diffusion : equation.diffusion) diffusion = substitute(diffusion, x, density);
  }
  for (Impulse& impulse : model.impulses) {
    std::erase_if(impulse.assignments, [&](const auto& change) { return change.state == invader; });
    for_each_expression(impulse, [&](Expr& e) { e = substitute(e, x, density); });
  }
}

/// Whether an impulse may go on firing while the invader is that rare.
bool lasts(const Model& model, const Values& values, const Impulse& impulse, std::size_t invader,
           double density) {
  if (!impulse.when) return recurs(impulse);
  std::vector<Bounds> states;
  states.reserve(model.states.size());
  for (const State& state : model.states)
    states.push_back(state.is_population ? Bounds{.low = 0} : Bounds{});
  states[invader] = {density, density};
  return !ModelEnclosure(model, values).settles(impulse.when->expr, states);
}

/// The invader's state becomes the log growth that it has gathered since the window opened. Its
/// own white noise has mean 0 and is left out, which narrows the interval.
Model invasion_model(const Model& model, const Values& values, std::size_t invader, Window window) {
  const Expr x = state_symbol(invader);
  if (const StateBounds& own = model.states[invader].bounds; own.min || own.absorb)
    throw LeftOut("it has [bounds] other than a reflecting ceiling");
  const Expr density = kLowDensities[1].density;
  Model result = stripped_with_values(model, values);
  Probe probe(model, values, invader, window);
  isolate_residents(result, invader, density, probe);
  const auto when_rare = [&](const Expr& e, std::span<const Draw> draws = {}) {
    if (!probe.has_limit(at_mean_draws(draws, e)))
      throw LeftOut("its per-capita growth has no finite limit when it is rare");
    return substitute(e, x, density);
  };

  const LowDensityGrowth growth = low_density_growth(model, invader);
  State& gathered = result.states[invader];
  gathered.is_population = false;
  gathered.initial.expr = 0;
  gathered.bounds = {};
  gathered.equation = {.drift = when_rare(growth.rate),
                       .diffusion = std::vector<Expr>(model.wieners.size()),
                       .place = gathered.initial.place};
  for (const LowDensityGrowth::Jump& jump : growth.jumps) {
    const Impulse& impulse = model.impulses[jump.impulse];
    if (!lasts(model, values, impulse, invader, density.value())) continue;
    if (jump.is_demographic) throw LeftOut(kDemographicJump);
    if (impulse.rate) when_rare(impulse.rate->expr);
    result.impulses[jump.impulse].assignments.push_back(
        {invader, x + when_rare(jump.log_factor, impulse.draws)});
  }
  // Coming last, the reset follows whatever else fires as the window opens.
  result.impulses.push_back({.at = {{window.from}}, .assignments = {{invader, 0}}});
  result.run.record = Record::kAfter;
  return result;
}

}  // namespace

Window invasion_window(double t_start, double t_end, std::optional<double> period) {
  const double half = (t_end - t_start) / 2;
  const double periods = period > 0 ? std::floor(half / *period * (1 + 1e-12)) : 0;
  if (periods == 0) return {t_end - half, t_end, period == 0};
  return {t_end - periods * *period, t_end};
}

InvasionRate simulate_invasion(const Model& model, std::size_t population, Window window,
                               RunOptions options) {
  Model experiment = invasion_model(model, resolve_values(model, options.set), population, window);
  options.set.clear();
  options.final_only = true;
  options.reports_means = false;
  // The invader's density is far below the range of single precision.
  options.precision = Precision::kDouble;
  // Milstein's condition on the noises has been checked for the original model only.
  if (traits_of(method_of(model, options).scheme).has_milstein_terms)
    options.scheme = Scheme::kHeun;

  PilotedSimulator simulator(std::move(experiment), options);
  const Result result = simulator.run_planned(simulator.plan());
  // Leaving failed paths out would bias the mean.
  if (result.failed_paths > 0)
    throw LeftOut(fmt::format("{} paths of its simulation failed", result.failed_paths));
  const SeriesResult& gathered = result.series[population];
  const double length = window.to - window.from;
  const double mean = gathered.mean.back() / length;
  const double error = gathered.mean_se.back() / length;
  const double margin = two_sided_normal_bound(0.05) * error;
  return {mean,        error,          mean - margin, mean + margin, result.run.timeline.dt,
          result.bias, result.warnings};
}

}  // namespace shoal::theory

#include "host/studies/analyze.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/laws/periodicity.hpp"
#include "host/ensemble/experiment.hpp"
#include "host/options/spelling.hpp"
#include "host/theory/theory.hpp"

namespace shoal {
namespace {

void add_invasion_rates(const Model& model, const Experiment& plan, const RunOptions& options,
                        Analysis& analysis) {
  const auto& populations = analysis.theory.populations;
  theory::Invasions invasions(model, options);
  InvasionRun run{invasions.paths(plan.paths), plan.seed, plan.timeline.dt,
                  theory::invasion_window(plan.timeline.start, plan.timeline.end,
                                          theory::ModelPeriod(model)(plan.values)),
                  invasions.rates({}, populations)};
  for (std::size_t k = 0; k < populations.size(); ++k) {
    const auto& rate = run.rates[k];
    if (!rate || rate->group.front() != populations[k].state) continue;
    run.dt = std::min(run.dt, rate->dt);
    for (const std::string& warning : rate->warnings)
      analysis.warnings.push_back(fmt::format("While {} {} rare: {}",
                                              theory::names_in(model, rate->group),
                                              rate->group.size() == 1 ? "is" : "are", warning));
  }
  if (populations.size() > 1)
    analysis.outcome = theory::attempt(
        [&] { return community_outcome(model, plan.values, analysis.theory, run.rates, options); });
  analysis.invasion.value = std::move(run);
}

/// Only the first equilibrium's law is shown, and an exact one beside it needs no warning.
void warn_of_approximations(Analysis& analysis) {
  if (analysis.theory.equilibria.empty()) return;
  const theory::EquilibriumFindings& first = analysis.theory.equilibria.front();
  if (!first.doubt_about_state.empty())
    analysis.warnings.push_back(fmt::format(
        "The equilibria may be off by some per cent, because {}.", first.doubt_about_state));
  if (!first.doubt_about_stationary.empty() &&
      std::ranges::count(first.stationary_is_exact, true) == 0)
    analysis.warnings.push_back(fmt::format(
        "The stationary means and covariances are approximations that may be far off, because {}. "
        "A run gives the true ones.",
        first.doubt_about_stationary));
}

}  // namespace

Analysis analyze(const Model& model, const RunOptions& options) {
  const bool simulates = options.paths != 0;
  std::optional<Experiment> plan;
  if (options.t_end || model.run.t_end) {
    RunOptions planned = options;
    if (!simulates) planned.paths.reset();
    plan = plan_experiment(model, make_system(model, Scheme::kHeun), planned);
  }
  Analysis analysis{
      Theory(model).findings(resolve_values(model, options.set),
                             plan ? plan->schedule.saved_times : std::vector<double>())};
  warn_of_approximations(analysis);
  const std::size_t populations = analysis.theory.populations.size();
  if (populations == 0) return analysis;
  if (!plan) {
    analysis.invasion.reason = "the run has no t_end";
  } else if (!simulates) {
    analysis.invasion.reason = "no paths were asked for";
  } else if (!options.paths && populations > theory::kMostInvaders) {
    analysis.invasion.reason =
        fmt::format("more than {} populations are simulated one by one only if {} is given",
                    theory::kMostInvaders, option("paths"));
  } else {
    add_invasion_rates(model, *plan, options, analysis);
  }
  return analysis;
}

}  // namespace shoal

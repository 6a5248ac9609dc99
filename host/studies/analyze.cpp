#include "host/studies/analyze.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "analysis/laws/periodicity.hpp"
#include "host/ensemble/experiment.hpp"
#include "host/options/spelling.hpp"
#include "host/theory/theory.hpp"

namespace shoal {
namespace {

/// Each population's experiment is compiled on its own, which takes seconds.
constexpr std::size_t kMostUnasked = 20;

std::string names_in(const Model& model, const theory::Group& group) {
  std::vector<std::string> names;
  for (const std::size_t i : group) names.push_back(model.states[i].name);
  return fmt::to_string(fmt::join(names, ", "));
}

void add_invasion_rates(const Model& model, const Experiment& plan, const RunOptions& options,
                        Analysis& analysis) {
  InvasionRun run{options.paths.value_or(theory::paths_for_invasion(plan.paths)), plan.seed,
                  plan.timeline.dt,
                  theory::invasion_window(plan.timeline.start, plan.timeline.end,
                                          theory::ModelPeriod(model)(plan.values))};
  std::map<theory::Group, theory::Finding<theory::InvasionRate>> by_group;
  for (const theory::PopulationFindings& population : analysis.theory.populations) {
    const theory::Group group = theory::invading_group(model, plan.values, population.state);
    const auto [known, is_new] = by_group.try_emplace(group);
    auto& rate = known->second;
    if (is_new)
      rate = theory::attempt([&] { return theory::simulate_invasion(model, group, options); });
    run.rates.push_back(rate);
    if (!rate || !is_new) continue;
    run.dt = std::min(run.dt, rate->dt);
    for (const std::string& warning : rate->warnings)
      analysis.warnings.push_back(fmt::format("While {} {} rare: {}", names_in(model, group),
                                              group.size() == 1 ? "is" : "are", warning));
  }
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
  } else if (!options.paths && populations > kMostUnasked) {
    analysis.invasion.reason =
        fmt::format("more than {} populations are simulated one by one only if {} is given",
                    kMostUnasked, option("paths"));
  } else {
    add_invasion_rates(model, *plan, options, analysis);
  }
  return analysis;
}

}  // namespace shoal

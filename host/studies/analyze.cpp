#include "host/studies/analyze.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/laws/periodicity.hpp"
#include "host/ensemble/experiment.hpp"
#include "host/options/spelling.hpp"
#include "host/theory/theory.hpp"

namespace shoal {
namespace {

/// Each path is a long time average already, so few are needed.
constexpr std::uint64_t kInvasionPaths = 4096;
/// Each population's experiment is compiled on its own, which takes seconds.
constexpr std::size_t kMostUnasked = 20;

void add_invasion_rates(const Model& model, const Experiment& plan, RunOptions options,
                        Analysis& analysis) {
  const theory::Window window = theory::invasion_window(plan.timeline.start, plan.timeline.end,
                                                        theory::ModelPeriod(model)(plan.values));
  if (!window.is_balanced)
    analysis.warnings.push_back(fmt::format(
        "The second half of the run holds no whole period of the model, so the invasion rates "
        "weigh its seasons unevenly. A longer {} lessens that.",
        option("t_end")));
  options.paths = options.paths.value_or(std::min(plan.paths, kInvasionPaths));

  InvasionRun run{*options.paths, plan.seed, plan.timeline.dt, window};
  for (const theory::PopulationFindings& population : analysis.theory.populations) {
    const auto& rate = run.rates.emplace_back(theory::attempt(
        [&] { return simulate_invasion(model, population.state, window, options); }));
    if (!rate) continue;
    run.dt = std::min(run.dt, rate->dt);
    for (const std::string& warning : rate->warnings)
      analysis.warnings.push_back(
          fmt::format("While {} is rare: {}", model.states[population.state].name, warning));
  }
  analysis.invasion.value = std::move(run);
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

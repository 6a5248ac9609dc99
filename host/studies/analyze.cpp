#include "host/studies/analyze.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/laws/periodicity.hpp"
#include "analysis/numerics/intervals.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/ensemble/experiment.hpp"
#include "host/studies/invasion.hpp"
#include "host/theory/theory.hpp"

namespace shoal {
namespace {

using Json = nlohmann::ordered_json;

/// Each path is a long time average already, so few are needed.
constexpr std::uint64_t kInvasionPaths = 4096;
/// Each population's experiment is compiled on its own, which takes seconds.
constexpr std::size_t kMostUnasked = 20;

void add_invasion_rates(const Model& model, const Experiment& plan, RunOptions options,
                        Json& document) {
  const theory::Window window = theory::invasion_window(plan.timeline.start, plan.timeline.end,
                                                        theory::ModelPeriod(model)(plan.values));
  if (!window.is_balanced)
    document["warnings"].push_back(
        "The second half of the run holds no whole period of the model, so the invasion rates "
        "weigh its seasons unevenly. A longer --t-end lessens that.");
  options.paths = options.paths.value_or(std::min(plan.paths, kInvasionPaths));
  document["invasion_run"] = {{"paths", *options.paths},
                              {"seed", plan.seed},
                              {"dt", plan.timeline.dt},
                              {"from", window.from},
                              {"to", window.to}};

  for (std::size_t i = 0; i < model.states.size(); ++i) {
    const std::string& name = model.states[i].name;
    if (!document["growth_index"].contains(name)) continue;
    try {
      const auto [mean, error, dt, warnings] = simulate_invasion(model, i, window, options);
      Json& shortest = document["invasion_run"]["dt"];
      shortest = std::min(shortest.get<double>(), dt);
      const double margin = two_sided_normal_bound(0.05) * error;
      document["invasion_rate"][name] = {
          {"mean", mean}, {"mean_se", error}, {"low", mean - margin}, {"high", mean + margin}};
      for (const std::string& warning : warnings)
        document["warnings"].push_back("While " + name + " is rare: " += warning);
    } catch (const theory::LeftOut& reason) {
      document["invasion_rate"][name] = nullptr;
      document["left_out"]["invasion_rate." + name] = reason.what();
    }
  }
}

}  // namespace

Json analyze(const Model& model, const RunOptions& options) {
  const bool simulates = options.paths != 0;
  std::optional<Experiment> plan;
  if (options.t_end || model.run.t_end) {
    RunOptions planned = options;
    if (!simulates) planned.paths.reset();
    plan = plan_experiment(model, make_system(model, Scheme::kHeun), planned);
  }
  Json document = Theory(model).document(resolve_values(model, options.set),
                                         plan ? plan->schedule.saved_times : std::vector<double>());
  document["invasion_rate"] = Json::object();
  document["invasion_run"] = nullptr;
  document["warnings"] = Json::array();
  if (document["growth_index"].empty()) return document;
  Json& left_out = document["left_out"];
  if (!plan) {
    left_out["invasion_rate"] = "the run has no t_end";
  } else if (!simulates) {
    left_out["invasion_rate"] = "no paths were asked for";
  } else if (!options.paths && document["growth_index"].size() > kMostUnasked) {
    left_out["invasion_rate"] = fmt::format(
        "more than {} populations are simulated one by one only if --paths is given", kMostUnasked);
  } else {
    add_invasion_rates(model, *plan, options, document);
  }
  return document;
}

}  // namespace shoal

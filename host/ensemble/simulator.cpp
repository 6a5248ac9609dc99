#include "host/ensemble/simulator.hpp"

#include "host/ensemble/accuracy/bias.hpp"
#include "host/ensemble/accuracy/step_choice.hpp"
#include "host/ensemble/accuracy/tolerance.hpp"
#include "host/ensemble/rare/rare_events.hpp"
#include "host/ensemble/warnings.hpp"
#include "host/support/stopwatch.hpp"

namespace shoal {
namespace {

/// Reports one of several equal parts of the work.
std::function<void(double)> part_of(const std::function<void(double)>& progress, std::size_t part,
                                    std::size_t parts) {
  if (!progress) return {};
  return [=](double share) {
    progress((static_cast<double>(part) + share) / static_cast<double>(parts));
  };
}

}  // namespace

Simulator::Simulator(Model model, RunOptions options, EngineFactory make_engine)
    : model_(std::move(model)),
      options_(std::move(options)),
      workers_(options_.threads),
      runner_(make_system(model_, options_.scheme.value_or(model_.run.scheme)),
              options_.precision.value_or(model_.run.precision), options_, workers_,
              std::move(make_engine)),
      pilot_(std::make_unique<Pilot>(model_, runner_)) {
  if (options_.tolerance) check_tolerance(model_, options_);
  if (!options_.rare.empty()) rare_ = std::make_unique<RareEvents>(model_, options_.rare, runner_);
}

Simulator::~Simulator() = default;

Experiment Simulator::plan(const Overrides& overrides) const {
  RunOptions options = options_;
  for (const auto& [name, value] : overrides) options.set[name] = value;
  Experiment experiment = plan_experiment(model_, system(), options);
  if (rare_) RareEvents::check(experiment);
  return experiment;
}

double Simulator::step_for(Experiment experiment) {
  if (options_.pilot) choose_steps(*pilot_, {&experiment, 1});
  return experiment.timeline.dt;
}

std::vector<Result> Simulator::run_plainly(std::span<const Experiment> experiments,
                                           const Progress& progress) {
  const Stopwatch stopwatch;
  std::vector<Tally> tallies = runner_.run(experiments, progress);
  const Selection& selection = runner_.selection();
  const Engine::Description description = selection.engine->description();
  std::vector<Result> results(tallies.size());
  workers_.for_each(results.size(), [&](std::size_t i) {
    results[i] =
        make_result(model_, system(), experiments[i], std::move(tallies[i]), description.precision);
  });
  for (Result& result : results) {
    result.run.engine = description;
    result.run.backend_note = selection.note;
    if (!selection.warning.empty()) result.warnings.push_back(selection.warning);
    result.compile_seconds = runner_.compile_seconds();
    result.simulate_seconds = stopwatch.seconds();
  }
  return results;
}

Result Simulator::run_to_tolerance(Experiment& experiment, const Progress& progress) {
  Tolerance tolerance(*pilot_, options_);
  experiment = tolerance.plan(experiment);
  while (true) {
    Result result = std::move(run_plainly({&experiment, 1}, progress).front());
    if (tolerance.is_met(result, experiment)) return result;
  }
}

void Simulator::add_bias(std::span<const Experiment> experiments, std::span<Result> results) {
  if (options_.pilot) {
    estimate_bias(*pilot_, experiments, results);
  } else {
    for (Result& result : results) result.bias.skipped = "it was turned off";
  }
}

std::vector<Result> Simulator::run(std::vector<Experiment> experiments, const Progress& progress) {
  // Compiling is timed apart.
  engine();
  const double earlier_pilots = pilot_->seconds();
  std::vector<Result> results;
  if (options_.tolerance) {
    for (std::size_t i = 0; i < experiments.size(); ++i)
      results.push_back(run_to_tolerance(experiments[i], part_of(progress, i, experiments.size())));
  } else {
    if (options_.pilot) choose_steps(*pilot_, experiments);
    results = run_plainly(experiments, rare_ ? Progress() : progress);
    add_bias(experiments, results);
  }
  for (std::size_t i = 0; i < results.size(); ++i) {
    Result& result = results[i];
    result.pilot_seconds = pilot_->seconds() - earlier_pilots;
    result.run.dt_is_chosen = options_.tolerance || (options_.pilot && !experiments[i].has_own_dt);
    if (rare_ && !result.all_failed())
      rare_->estimate(experiments[i], result, part_of(progress, i, results.size()));
    for (const ExtinctionResult& extinction : result.extinction)
      if (std::string advice = advice_on_few_extinctions(extinction); !advice.empty())
        result.notes.push_back(std::move(advice));
  }
  return results;
}

Result Simulator::run_planned(Experiment experiment) {
  return std::move(run(std::vector{std::move(experiment)}, options_.progress).front());
}

Result Simulator::run(const Overrides& overrides) {
  Result result = run_planned(plan(overrides));
  if (result.all_failed()) throw RunError("Every path failed. For one, " + result.failure);
  return result;
}

}  // namespace shoal

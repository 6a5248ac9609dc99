#include "host/ensemble/simulator.hpp"

#include "host/ensemble/accuracy/bias.hpp"
#include "host/ensemble/accuracy/step_choice.hpp"
#include "host/ensemble/accuracy/tolerance.hpp"
#include "host/ensemble/rare/rare_events.hpp"
#include "host/ensemble/warnings.hpp"
#include "host/support/stopwatch.hpp"

namespace shoal {
namespace {

std::optional<std::uint32_t> condition_to_split(const Model& model, const RunOptions& options) {
  if (options.rare.empty()) return std::nullopt;
  return rare_condition(model, options.rare);
}

}  // namespace

Simulator::Simulator(Model model, RunOptions options, EngineFactory make_engine)
    : model_(std::move(model)),
      options_(std::move(options)),
      workers_(options_.threads),
      runner_(make_system(model_, options_.scheme.value_or(model_.run.scheme)),
              options_.precision.value_or(model_.run.precision), options_, workers_,
              std::move(make_engine)),
      rare_(condition_to_split(model_, options_)),
      local_(model_, runner_, rare_),
      pilot_(std::make_unique<Pilot>(model_, runner_, local_)) {
  if (options_.tolerance) check_tolerance(model_, options_);
}

Simulator::~Simulator() = default;

void Simulator::delegate_to(Executor& executor) {
  executor_ = &executor;
  pilot_ = std::make_unique<Pilot>(model_, runner_, executor);
}

double Simulator::pilot_seconds() {
  return pilot_->seconds() + (rare_ ? local_.splitter().pilot_seconds() : 0);
}

Experiment Simulator::plan(const Overrides& overrides) const {
  RunOptions options = options_;
  for (const auto& [name, value] : overrides) options.set[name] = value;
  Experiment experiment = plan_experiment(model_, system(), options);
  if (rare_) check_particles(experiment);
  return experiment;
}

double Simulator::step_for(Experiment experiment) {
  if (options_.pilot) choose_steps(*pilot_, {&experiment, 1});
  return experiment.timeline.dt;
}

std::vector<Result> Simulator::run_plainly(std::span<const Experiment> experiments,
                                           const Progress& progress) {
  const Stopwatch stopwatch;
  std::vector<Tally> tallies = executor_->tally(experiments, progress);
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

void Simulator::add_rare_curves(std::span<const Experiment> experiments, std::span<Result> results,
                                const Progress& progress) {
  std::vector<Experiment> sound;
  for (std::size_t i = 0; i < results.size(); ++i)
    if (!results[i].all_failed()) sound.push_back(experiments[i]);
  if (sound.empty()) return;
  const Splitter& splitter = local_.splitter();
  const auto overhead = [&] { return splitter.compile_seconds() + splitter.pilot_seconds(); };
  const double earlier_overhead = overhead();
  const Stopwatch stopwatch;
  const std::vector<std::vector<Repeat>> repeats = executor_->split(sound, progress);
  const double seconds = stopwatch.seconds() - (overhead() - earlier_overhead);
  for (std::size_t i = 0; Result& result : results) {
    if (result.all_failed()) continue;
    estimate_rare_curve(model_, *rare_, sound[i], repeats[i], result);
    result.compile_seconds += splitter.compile_seconds();
    result.simulate_seconds += seconds;
    ++i;
  }
}

std::vector<Result> Simulator::run(std::vector<Experiment> experiments, const Progress& progress) {
  // Compiling is timed apart.
  engine();
  const double earlier_pilots = pilot_seconds();
  std::vector<Result> results;
  if (options_.tolerance) {
    for (std::size_t i = 0; i < experiments.size(); ++i)
      results.push_back(run_to_tolerance(experiments[i], part_of(progress, i, experiments.size())));
  } else {
    if (options_.pilot) choose_steps(*pilot_, experiments);
    results = run_plainly(experiments, rare_ ? Progress() : progress);
    add_bias(experiments, results);
    if (rare_) add_rare_curves(experiments, results, progress);
  }
  for (std::size_t i = 0; i < results.size(); ++i) {
    Result& result = results[i];
    result.pilot_seconds = pilot_seconds() - earlier_pilots;
    result.run.dt_is_chosen = options_.tolerance || (options_.pilot && !experiments[i].has_own_dt);
    std::ranges::copy(executor_->warnings(), std::back_inserter(result.warnings));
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

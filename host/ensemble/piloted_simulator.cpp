#include "host/ensemble/piloted_simulator.hpp"

#include <fmt/format.h>

#include "host/ensemble/accuracy/bias.hpp"
#include "host/ensemble/accuracy/stability.hpp"
#include "host/ensemble/accuracy/step_choice.hpp"
#include "host/ensemble/accuracy/tails.hpp"
#include "host/ensemble/accuracy/tolerance.hpp"
#include "host/ensemble/earlier_release.hpp"
#include "host/ensemble/early_warnings.hpp"
#include "host/ensemble/splitting/rare_events.hpp"
#include "host/ensemble/warnings.hpp"
#include "host/options/spelling.hpp"
#include "host/support/stopwatch.hpp"

namespace shoal {
namespace {

std::optional<std::uint32_t> condition_to_split(const Model& model, const RunOptions& options) {
  if (options.rare.empty()) return std::nullopt;
  return rare_condition(model, options.rare);
}

void append(std::vector<std::string> more, std::vector<std::string>& all) {
  std::ranges::move(more, std::back_inserter(all));
}

}  // namespace

PilotedSimulator::PilotedSimulator(Model model, RunOptions options, EngineFactory make_engine)
    : model_(std::move(model)),
      options_(std::move(options)),
      thread_pool_(options_.threads),
      compiled_(make_system(model_, method_of(model_, options_).scheme),
                method_of(model_, options_).precision, options_, thread_pool_,
                std::move(make_engine)),
      rare_(condition_to_split(model_, options_)),
      long_run_(LongRunSampler::if_asked_for(model_, options_)),
      model_warnings_(warnings_of_equalities(model_)),
      local_(model_, compiled_, method_of(model_, options_), rare_),
      pilot_(std::make_unique<Pilot>(model_, options_, local_, local_)) {
  if (options_.tolerance) check_tolerance(model_, options_);
}

PilotedSimulator::~PilotedSimulator() = default;

void PilotedSimulator::delegate_to(Executor& executor) {
  executor_ = &executor;
  pilot_ = std::make_unique<Pilot>(model_, options_, local_, executor);
}

double PilotedSimulator::pilot_seconds() {
  return pilot_->seconds() + local_.splitting_pilot_seconds();
}

Experiment PilotedSimulator::plan(const Overrides& overrides) const {
  RunOptions options = options_;
  for (const auto& [name, value] : overrides) options.set[name] = value;
  Experiment experiment = plan_experiment(model_, system(), options);
  if (rare_) check_particles(experiment);
  if (long_run_) long_run_->check(experiment);
  return experiment;
}

Experiment PilotedSimulator::as_chosen(Experiment experiment) {
  if (options_.pilot) choose_steps(*pilot_, {&experiment, 1});
  return experiment;
}

std::vector<std::string> PilotedSimulator::early_warnings(const Experiment& experiment) const {
  std::vector<std::string> warnings = model_warnings_;
  append(warnings_of_impulses_on_levels(model_, system(), experiment), warnings);
  return warnings;
}

/// The experiments must agree in all that Executor requires, and in whether they take one path.
std::vector<Result> PilotedSimulator::run_alike(std::span<const Experiment> experiments,
                                                const Progress& progress) {
  const Experiment& first = experiments.front();
  CompiledSystem& compiled = local_.compiled(first.method);
  compiled.expect(experiments);
  compiled.engine();
  const Stopwatch stopwatch;
  std::vector<Experiment> single;
  if (first.takes_one_path()) single.assign(experiments.begin(), experiments.end());
  for (Experiment& one : single) {
    one.paths = 1;
    one.keep = std::min<std::uint64_t>(one.keep, 1);
  }
  std::vector<Tally> tallies = executor_->tally(single.empty() ? experiments : single, progress);
  const Engine::Description description = compiled.engine().description();
  std::vector<Result> results(tallies.size());
  thread_pool_.for_each(results.size(), [&](std::size_t i) {
    if (!single.empty()) tallies[i].repeat_for(experiments[i]);
    results[i] = make_result(model_, compiled.system(), experiments[i], std::move(tallies[i]),
                             description.precision);
  });
  const Selection& selection = compiled_.selection();
  for (Result& result : results) {
    result.run.engine = description;
    result.run.backend_note = selection.note;
    if (!selection.warning.empty()) result.warnings.push_back(selection.warning);
    result.compile_seconds = compiled_.compile_seconds();
    result.simulate_seconds = stopwatch.seconds();
  }
  return results;
}

std::vector<Result> PilotedSimulator::run_plainly(std::span<const Experiment> experiments,
                                                  const Progress& progress) {
  std::size_t done = 0;
  return in_alike_groups(
      {experiments.begin(), experiments.end()}, [&](std::span<const Experiment> group) {
        done += group.size();
        return run_alike(group,
                         part_of(progress, done - group.size(), experiments.size(), group.size()));
      });
}

/// A run has more paths than its pilots, and may meet faster rates.
bool PilotedSimulator::shorten_if_unstable(Experiment& experiment, const Result& result) {
  const double shortest = shortest_step(experiment);
  if (experiment.has_own_dt || experiment.timeline.dt <= shortest || pilot_->reads_dt())
    return false;
  const auto instability = find_instability(system(), experiment, result);
  if (!instability) return false;
  const double step =
      std::max(instability->advised_step, round_step_down(experiment.timeline.dt / 5));
  experiment = pilot_->with_step(experiment, std::max(step, shortest));
  return true;
}

Result PilotedSimulator::run_to_tolerance(Experiment& experiment, const Progress& progress) {
  Tolerance tolerance(*pilot_, options_);
  experiment = tolerance.plan(experiment);
  while (true) {
    Result result = std::move(run_plainly({&experiment, 1}, progress).front());
    if ((tolerance.is_at_limit() || !shorten_if_unstable(experiment, result)) &&
        tolerance.is_met(result, experiment))
      return result;
  }
}

std::vector<Result> PilotedSimulator::run_with_pilots(std::span<Experiment> experiments,
                                                      const Progress& progress) {
  constexpr int kMostRepeats = 2;
  std::vector<Choice> choices = choose_steps(*pilot_, experiments);
  std::vector<Result> results = run_plainly(experiments, progress);
  for (std::size_t i = 0; i < results.size(); ++i) {
    for (int repeat = 0; repeat < kMostRepeats && !choices[i].is_at_limit &&
                         shorten_if_unstable(experiments[i], results[i]);
         ++repeat) {
      choices[i] = std::move(choose_steps(*pilot_, experiments.subspan(i, 1)).front());
      results[i] = std::move(run_plainly(experiments.subspan(i, 1), {}).front());
    }
    results[i].run.dt_is_at_limit = choices[i].is_at_limit;
  }
  estimate_bias(*pilot_, experiments, choices, results);
  return results;
}

void PilotedSimulator::add_rare_curves(std::span<const Experiment> experiments,
                                       std::span<Result> results, const Progress& progress) {
  std::vector<Experiment> sound;
  for (std::size_t i = 0; i < results.size(); ++i)
    if (!results[i].all_failed()) sound.push_back(experiments[i]);
  if (sound.empty()) return;
  const auto overhead = [&] {
    return local_.splitting_compile_seconds() + local_.splitting_pilot_seconds();
  };
  const double earlier_overhead = overhead();
  const Stopwatch stopwatch;
  const std::vector<std::vector<Repeat>> repeats = in_alike_groups(
      sound, [&](std::span<const Experiment> group) { return executor_->split(group, progress); });
  const double seconds = stopwatch.seconds() - (overhead() - earlier_overhead);
  for (std::size_t i = 0; Result& result : results) {
    if (result.all_failed()) continue;
    estimate_rare_curve(model_, *rare_, sound[i], repeats[i], result);
    result.compile_seconds += local_.splitting_compile_seconds();
    result.simulate_seconds += seconds;
    ++i;
  }
}

std::vector<std::string> PilotedSimulator::keep_earlier_choice(Experiment& experiment) {
  const std::optional<EarlierChoice> earlier = executor_->earlier_choice(experiment);
  if (!earlier) return {};
  if (options_.tolerance) experiment.paths = earlier->paths;
  Experiment today = experiment;
  if (options_.pilot || options_.tolerance) choose_steps(*pilot_, {&today, 1});
  experiment.has_own_dt = experiment.keeps_format_1_steps = true;
  experiment = pilot_->with_step(experiment, earlier->dt);
  return warnings_of_earlier_release(model_, local_, experiment, today);
}

void PilotedSimulator::conclude(const Experiment& experiment, Result& result) {
  std::vector<std::string> warnings = early_warnings(experiment);
  if (auto instability = find_instability(system(), experiment, result)) {
    warnings.push_back(std::move(instability->warning));
    result.bias.status = Bias::Status::kLarge;
  }
  if (result.run.dt_is_at_limit)
    (result.bias.status == Bias::Status::kLarge ? warnings : result.notes)
        .push_back(fmt::format(
            "The search for a step ended short of its aim, because its shortest step is {:.3g}. A "
            "shorter one must be given with {}.",
            shortest_step(experiment), option("dt")));
  result.warnings.insert(result.warnings.begin(), warnings.begin(), warnings.end());
  if (auto warning = options_.reports_means ? warning_of_heavy_tails(result) : std::nullopt)
    result.warnings.push_back(*std::move(warning));
  append(executor_->warnings(), result.warnings);
  result.run.scheme_is_chosen = experiment.method.scheme != system().scheme;
  for (const ExtinctionResult& extinction : result.extinction)
    if (std::string advice = advice_on_few_extinctions(extinction);
        !advice.empty() && !experiment.is_deterministic)
      result.notes.push_back(std::move(advice));
}

std::vector<Result> PilotedSimulator::run(std::vector<Experiment> experiments,
                                          const Progress& progress) {
  // Compile first, so that compiling does not count as pilot or simulation time.
  if (!options_.tolerance) compiled_.expect(experiments);
  engine();
  const double earlier_pilots = pilot_seconds();
  const bool chooses_dt = options_.tolerance || (options_.pilot && !experiments.front().has_own_dt);
  std::vector<std::vector<std::string>> of_checkpoint;
  of_checkpoint.reserve(experiments.size());
  for (Experiment& experiment : experiments)
    of_checkpoint.push_back(keep_earlier_choice(experiment));

  std::vector<Result> results;
  const Progress of_plain_run = rare_ ? Progress() : progress;
  if (options_.tolerance) {
    for (std::size_t i = 0; i < experiments.size(); ++i)
      results.push_back(run_to_tolerance(experiments[i], part_of(progress, i, experiments.size())));
  } else if (options_.pilot) {
    results = run_with_pilots(experiments, of_plain_run);
  } else {
    results = run_plainly(experiments, of_plain_run);
    for (Result& result : results) result.bias.skipped = "it was turned off";
  }
  if (rare_) add_rare_curves(experiments, results, progress);
  for (std::size_t i = 0; i < results.size(); ++i) {
    results[i].pilot_seconds = pilot_seconds() - earlier_pilots;
    results[i].run.dt_is_chosen = chooses_dt;
    append(std::move(of_checkpoint[i]), results[i].warnings);
    if (long_run_)
      long_run_->add_to(results[i], experiments[i], local_.compiled(experiments[i].method),
                        !experiments[i].has_own_dt && !pilot_->reads_dt());
    conclude(experiments[i], results[i]);
  }
  return results;
}

Result PilotedSimulator::run_planned(Experiment experiment) {
  return std::move(run(std::vector{std::move(experiment)}, options_.progress).front());
}

Result PilotedSimulator::run(const Overrides& overrides) {
  Result result = run_planned(plan(overrides));
  if (result.all_failed()) throw RunError(why_all_failed(result));
  return result;
}

}  // namespace shoal

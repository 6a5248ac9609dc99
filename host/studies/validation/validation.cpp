#include "host/studies/validation/validation.hpp"

#include <algorithm>

#include "host/expression/rewrite.hpp"
#include "host/model/limits.hpp"
#include "host/options/spelling.hpp"
#include "host/studies/validation/checks.hpp"

namespace shoal {
namespace {

constexpr std::uint64_t kComparedPaths = 256;
constexpr std::uint64_t kEnsembleSaves = 10;
/// The reference takes some seconds for this many path-steps.
constexpr std::uint64_t kEnsembleWork = 10'000'000;
constexpr std::uint64_t kSmallestEnsemble = 1000;
constexpr std::uint64_t kLargestEnsemble = 100'000;

WordsCheck compare_words(Engine& engine, Engine& reference, std::uint64_t seed) {
  WordsCheck check;
  // Together, these cases set high and low bits in every word of the key and the counter.
  for (const auto& [key, path, block] : {std::array<std::uint64_t, 3>{seed, 0, 0},
                                         {seed, 0xFFFFFC00, 0xFFFFFFFF},
                                         {~seed, 0x1F23400000400, 0x3F12345600000001}}) {
    const std::vector<double> found = engine.random_words(key, path, block);
    const std::vector<double> expected = reference.random_words(key, path, block);
    check.compared += expected.size();
    for (std::size_t i = 0; i < expected.size(); ++i)
      check.different += found[i] == expected[i] ? 0 : 1;
  }
  return check;
}

/// Unlike PilotedSimulator::run, this returns a result even if every path fails.
Result run_keeping_failures(PilotedSimulator& simulator) {
  // Compiling before the work is known gives the kernel of long runs, which is the one to validate.
  const Experiment experiment = simulator.plan();
  simulator.engine();
  return simulator.run_planned(experiment);
}

/// An average is rightly undefined before it begins, which the checks would take for a fault. So
/// its observables are 0 until then.
Model with_defined_observables(Model model) {
  for (NamedFormula& observable : model.observables) {
    Expr& value = observable.formula.expr;
    for (const std::size_t k : indices_in(value, Kind::kRunning))
      if (const auto& from = model.running[k].from)
        value = choose(less(Expr::symbol(Kind::kTime), *from), 0, value);
  }
  return model;
}

/// Fixes the step and the method that pilots would choose, so that all runs take the same steps.
RunOptions without_pilots(const Model& model, RunOptions options) {
  PilotedSimulator simulator(model, options);
  const Experiment chosen = simulator.as_chosen(simulator.plan());
  options.dt = chosen.timeline.dt;
  options.scheme = chosen.method.scheme;
  if (chosen.method.scheme != simulator.system().scheme)
    options.precision = chosen.method.precision;
  options.pilot = false;
  return options;
}

/// The options for that many paths, all kept, as far as a result can hold them.
RunOptions keeping_all(RunOptions options, std::uint64_t paths, std::size_t values_per_path) {
  options.paths = options.keep =
      std::min<std::uint64_t>(paths, limits::kKeptValues / values_per_path);
  return options;
}

RunOptions on_reference(RunOptions options) {
  options.backend = BackendChoice::kReference;
  return options;
}

}  // namespace

Validation validate(const Model& given, const RunOptions& options,
                    const PilotedSimulator::EngineFactory& make_engine) {
  if (options.backend == BackendChoice::kReference)
    Place::of(option("backend"))
        .refuse("the reference cannot be validated against itself", "Choose cpu, cuda or auto.");
  const Model model = with_defined_observables(given);
  const RunOptions fixed = without_pilots(model, options);
  PilotedSimulator reference(model, on_reference(fixed));
  const Experiment planned = reference.plan();
  const std::size_t series = reference.system().series.size();
  const std::uint64_t ensemble = options.paths.value_or(
      std::clamp(kEnsembleWork / planned.schedule.rows, kSmallestEnsemble, kLargestEnsemble));

  const RunOptions few = keeping_all(fixed, std::min(ensemble, kComparedPaths),
                                     series * planned.schedule.saved_times.size());
  PilotedSimulator backend(model, few, make_engine);
  const Result found = run_keeping_failures(backend);
  if (found.run.engine.backend == BackendChoice::kReference)
    throw RunError("there is no backend to validate. " + found.run.backend_note + ' ' +
                   found.warnings.back());

  Validation validation{.run = found.run,
                        .words = compare_words(backend.engine(), reference.engine(), planned.seed)};
  validation.paths = compare_paths(model, found, [&](const Model& variant) {
    PilotedSimulator simulator(variant, on_reference(few));
    return run_keeping_failures(simulator);
  });

  RunOptions many = keeping_all(fixed, ensemble, series * (kEnsembleSaves + 1));
  many.save_every = std::max(planned.timeline.save_every,
                             (planned.timeline.end - planned.timeline.start) / kEnsembleSaves);
  PilotedSimulator own(model, many, make_engine);
  many.seed = planned.seed + 1;
  PilotedSimulator other(model, on_reference(many));
  const Result large = run_keeping_failures(own);
  for (const Result* result : {&found, &large})
    if (validation.paths.passed()) validation.paths.problem = find_reduction_error(*result);
  validation.ensembles = compare_ensembles(large, run_keeping_failures(other), validation.paths);
  validation.run.paths = validation.ensembles.paths;
  return validation;
}

}  // namespace shoal

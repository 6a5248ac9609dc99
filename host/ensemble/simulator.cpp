#include "host/ensemble/simulator.hpp"

#include "host/support/stopwatch.hpp"

namespace shoal {

Simulator::Simulator(Model model, RunOptions options, EngineFactory make_engine)
    : model_(std::move(model)),
      options_(std::move(options)),
      make_engine_(std::move(make_engine)),
      system_(make_system(model_, options_.scheme.value_or(model_.run.scheme))),
      workers_(options_.threads) {}

Engine& Simulator::engine() {
  if (!driver_) prepare({});
  return *selection_.engine;
}

void Simulator::prepare(const std::string& why_not_cuda) {
  const Stopwatch stopwatch;
  const Precision precision = options_.precision.value_or(model_.run.precision);
  driver_.reset();
  selection_ = make_engine_
                   ? make_engine_(system_, precision, workers_)
                   : select_engine(options_.backend, system_, precision, workers_, why_not_cuda);
  compile_seconds_ += stopwatch.seconds();
  driver_.emplace(*selection_.engine, system_.save_rows(), workers_, options_);
}

Experiment Simulator::plan(const Overrides& overrides) const {
  RunOptions options = options_;
  for (const auto& [name, value] : overrides) options.set[name] = value;
  return plan_experiment(model_, system_, options);
}

std::size_t Simulator::points_per_batch(std::uint64_t paths) {
  engine();
  return driver_->points_per_batch(paths);
}

std::vector<Result> Simulator::run(std::span<const Experiment> experiments,
                                   const std::function<void(double)>& progress) {
  const Engine::Description description = engine().description();
  const Stopwatch stopwatch;
  std::vector<Tally> tallies;
  try {
    tallies = driver_->run(experiments, progress);
  } catch (const OutOfMemory& error) {
    // Not once there are results, since all of them must come from one backend.
    if (options_.backend != BackendChoice::kAuto || make_engine_ || has_run_) throw;
    prepare(error.what());
    return run(experiments, progress);
  }
  has_run_ = true;
  std::vector<Result> results(tallies.size());
  workers_.for_each(results.size(), [&](std::size_t i) {
    results[i] =
        make_result(model_, system_, experiments[i], std::move(tallies[i]), description.precision);
  });
  for (Result& result : results) {
    result.run.engine = description;
    result.run.backend_note = selection_.note;
    if (!selection_.warning.empty()) result.warnings.push_back(selection_.warning);
    result.compile_seconds = compile_seconds_;
    result.simulate_seconds = stopwatch.seconds();
  }
  return results;
}

Result Simulator::run(const Overrides& overrides) {
  const Experiment experiment = plan(overrides);
  Result result = std::move(run(std::span(&experiment, 1), options_.progress).front());
  if (result.all_failed()) throw RunError("Every path failed. For one, " + result.failure);
  return result;
}

}  // namespace shoal

#include "host/ensemble/runner.hpp"

#include "host/support/stopwatch.hpp"

namespace shoal {

Runner::Runner(System system, Precision precision, RunOptions options, const Workers& workers,
               EngineFactory make_engine)
    : system_(std::move(system)),
      precision_(precision),
      options_(std::move(options)),
      workers_(workers),
      make_engine_(std::move(make_engine)) {}

std::unique_ptr<Runner> Runner::sibling(System variant, Precision precision) {
  RunOptions options = options_;
  options.backend = engine().description().backend;
  return std::make_unique<Runner>(std::move(variant), precision, std::move(options), workers_);
}

const Selection& Runner::selection() {
  if (!driver_) prepare({});
  return selection_;
}

void Runner::prepare(const std::string& why_not_cuda) {
  const Stopwatch stopwatch;
  driver_.reset();
  selection_ = make_engine_ ? make_engine_(system_, precision_, workers_)
                            : select_engine(options_.backend, system_, precision_, workers_,
                                            options_.device, why_not_cuda);
  compile_seconds_ += stopwatch.seconds();
  driver_.emplace(*selection_.engine, system_.save_rows(), workers_, options_);
}

std::size_t Runner::points_per_batch(std::uint64_t paths) {
  selection();
  return driver_->points_per_batch(paths);
}

std::vector<Tally> Runner::run(std::span<const Experiment> experiments, const Progress& progress) {
  std::vector<Tally> tallies;
  tallies.reserve(experiments.size());
  for (const Experiment& experiment : experiments)
    tallies.emplace_back(experiment, system_.save_rows());
  run(experiments, tallies, {0, kernels::chunks_in(experiments.front().paths)}, progress);
  return tallies;
}

void Runner::run(std::span<const Experiment> experiments, std::vector<Tally>& tallies, Range chunks,
                 const Progress& progress) {
  selection();
  try {
    driver_->run(experiments, tallies, chunks, progress);
    has_run_ = true;
  } catch (const OutOfMemory& error) {
    // Not once there are results, since all of them must come from one backend.
    if (options_.backend != BackendChoice::kAuto || make_engine_ || has_run_ ||
        !tallies.front().summaries.nodes().empty())
      throw;
    prepare(error.what());
    run(experiments, tallies, chunks, progress);
  }
}

}  // namespace shoal

#include "host/ensemble/compiled_system.hpp"

#include "host/support/stopwatch.hpp"

namespace shoal {

CompiledSystem::CompiledSystem(System system, Precision precision, RunOptions options,
                               const ThreadPool& thread_pool, EngineFactory make_engine)
    : system_(std::move(system)),
      precision_(precision),
      options_(std::move(options)),
      thread_pool_(thread_pool),
      make_engine_(std::move(make_engine)) {}

std::unique_ptr<CompiledSystem> CompiledSystem::sibling(System variant, Precision precision) {
  RunOptions options = options_;
  options.backend = engine().description().backend;
  return std::make_unique<CompiledSystem>(std::move(variant), precision, std::move(options),
                                          thread_pool_);
}

const Selection& CompiledSystem::selection() {
  if (!batch_loop_) prepare({});
  return selection_;
}

void CompiledSystem::prepare(const std::string& why_not_cuda) {
  const Stopwatch stopwatch;
  batch_loop_.reset();
  selection_ = make_engine_ ? make_engine_(system_, precision_, thread_pool_)
                            : select_engine(options_.backend, system_, precision_, thread_pool_,
                                            options_.device, why_not_cuda);
  compile_seconds_ += stopwatch.seconds();
  batch_loop_.emplace(*selection_.engine, system_.save_rows(), thread_pool_, options_);
}

std::size_t CompiledSystem::points_per_batch(std::uint64_t paths) {
  selection();
  return batch_loop_->points_per_batch(paths);
}

std::vector<Tally> CompiledSystem::run(std::span<const Experiment> experiments,
                                       const Progress& progress) {
  std::vector<Tally> tallies;
  tallies.reserve(experiments.size());
  for (const Experiment& experiment : experiments)
    tallies.emplace_back(experiment, system_.save_rows());
  run(experiments, tallies, {0, kernels::chunks_in(experiments.front().paths)}, progress);
  return tallies;
}

void CompiledSystem::run(std::span<const Experiment> experiments, std::vector<Tally>& tallies,
                         Range chunks, const Progress& progress) {
  selection();
  try {
    batch_loop_->run(experiments, tallies, chunks, progress);
    has_run_ = true;
  } catch (const OutOfMemory& error) {
    // Fall back to another backend only before there are results, since all must come from one.
    if (options_.backend != BackendChoice::kAuto || make_engine_ || has_run_ ||
        !tallies.front().summaries.nodes().empty())
      throw;
    prepare(error.what());
    run(experiments, tallies, chunks, progress);
  }
}

}  // namespace shoal

#include "host/ensemble/batch_loop.hpp"

#include <algorithm>
#include <bit>

#include "host/support/interrupt.hpp"
#include "host/support/stopwatch.hpp"

namespace shoal {
namespace {

using kernels::chunks_in;
using kernels::kChunkPaths;

/// The target duration of a slice: short enough for a display's watchdog, progress and Ctrl-C.
constexpr double kSliceSeconds = 0.1;
constexpr std::uint32_t kMostRows = 4096;
constexpr std::size_t kMostSegments = 256;

}  // namespace

BatchLoop::BatchLoop(Engine& engine, kernels::SaveRows rows, const ThreadPool& thread_pool,
                     const RunOptions& options)
    : engine_(engine),
      rows_(rows),
      thread_pool_(thread_pool),
      batch_chunks_(
          std::max(kCalibrationChunks,
                   std::bit_floor(options.batch_chunks > 0 ? options.batch_chunks
                                                           : engine.description().batch_chunks))),
      value_bytes_(engine.description().value_bytes),
      most_rows_(options.slice_rows > 0 ? options.slice_rows : kMostRows) {}

std::size_t BatchLoop::points_per_batch(std::uint64_t paths) const {
  return std::max<std::uint64_t>(1, batch_chunks_ / chunks_in(paths));
}

/// Every point runs one batch before any runs its next, so that small batches can share a launch.
void BatchLoop::run(std::span<const Experiment> experiments, std::span<Tally> tallies, Range chunks,
                    const Progress& progress) {
  std::vector<Range> left(experiments.size(), chunks);
  const std::uint64_t work = chunks.size() * experiments.size();
  std::uint64_t done = 0;
  for (std::size_t point = 0; done < work; point %= left.size()) {
    if (left[point].size() == 0) {
      ++point;
      continue;
    }
    std::size_t alike = 1;
    while (alike < batch_chunks_ && point + alike < left.size() &&
           left[point + alike] == left[point])
      ++alike;
    Group group = begin_batch(experiments.subspan(point, alike), left[point]);
    group.tallies = tallies.subspan(point, group.experiments.size());
    const std::uint64_t taken = chunks_in(group.launch.paths);
    const std::uint64_t batch_work = taken * group.tallies.size();
    run_batch(group, [&](double share) {
      if (progress)
        progress((static_cast<double>(done) + share * static_cast<double>(batch_work)) /
                 static_cast<double>(work));
    });
    done += batch_work;
    for (std::size_t i = 0; i < group.tallies.size(); ++i) left[point++].first += taken;
  }
}

/// The number of paths in the largest subtree that starts the range and fits a batch. Only an
/// ensemble's last subtree may be partly empty.
std::uint64_t BatchLoop::batch_paths(std::uint64_t paths, Range chunks) const {
  std::uint64_t size = std::uint64_t{1} << std::countr_zero(chunks.first | batch_chunks_);
  if (chunks.end < chunks_in(paths)) size = std::min(size, std::bit_floor(chunks.size()));
  return std::min(size * kChunkPaths, paths - chunks.first * kChunkPaths);
}

Batch BatchLoop::plan_batch(std::span<const Experiment> experiments, Range chunks) const {
  const Experiment& first = experiments.front();
  Batch batch{.points = static_cast<std::uint32_t>(experiments.size())};
  kernels::Launch& launch = batch.launch;
  launch.seed = first.seed;
  launch.first_path = chunks.first * kChunkPaths;
  launch.paths = batch_paths(first.paths, chunks);
  launch.stride = chunks_in(launch.paths) * kChunkPaths;

  const std::size_t save_bytes = sizeof(double) * batch.points * rows_.count() * launch.stride;
  const std::size_t most_saves =
      std::clamp<std::size_t>(value_bytes_ / save_bytes, 1, kMostSegments);
  const auto widen = [](std::uint32_t& size, std::uint64_t wanted, std::uint64_t most) {
    size = std::max<std::uint32_t>(size, std::min(wanted, most));
  };
  for (const Experiment& experiment : experiments) {
    widen(launch.max_segments, experiment.schedule.segments.size(), kMostSegments);
    widen(launch.max_rows, experiment.schedule.rows, most_rows_);
    widen(launch.max_saves, experiment.schedule.saved_times.size(), most_saves);
    launch.max_inputs = std::max<std::uint32_t>(launch.max_inputs, experiment.inputs().size());
  }
  for (const Experiment& experiment : experiments) {
    std::vector<double> inputs = experiment.inputs();
    inputs.resize(launch.max_inputs);
    batch.inputs.insert(batch.inputs.end(), inputs.begin(), inputs.end());
  }
  return batch;
}

/// Starts as many of the experiments as fit.
BatchLoop::Group BatchLoop::begin_batch(std::span<const Experiment> experiments, Range chunks) {
  while (true) {
    const std::size_t fitting = points_per_batch(batch_paths(experiments.front().paths, chunks));
    experiments = experiments.first(std::min(experiments.size(), fitting));
    const Batch batch = plan_batch(experiments, chunks);
    try {
      engine_.begin(batch);
      return {.experiments = experiments, .launch = batch.launch};
    } catch (const OutOfMemory&) {
      if (batch_chunks_ == kCalibrationChunks && batch.launch.max_saves == 1) throw;
      batch_chunks_ = std::max(kCalibrationChunks, batch_chunks_ / 2);
      value_bytes_ /= 2;
    }
  }
}

void BatchLoop::run_batch(Group& group, const Progress& progress) {
  const kernels::Launch& launch = group.launch;
  group.summaries.resize(group.experiments.size());
  take_slices(group, progress, [&](std::span<const Slot> slots) { collect(group, slots); });
  for (std::size_t point = 0; point < group.experiments.size(); ++point)
    group.tallies[point].summaries.insert({launch.first_path / kChunkPaths, chunks_in(launch.paths),
                                           std::move(group.summaries[point])});
}

void BatchLoop::watch(const Experiment& experiment, std::uint64_t chunk,
                      std::span<const std::uint32_t> series, const Watcher& watcher) {
  const Group group = begin_batch({&experiment, 1}, {chunk, chunk + 1});
  const auto show = [&](std::span<const Slot> slots) {
    for (std::size_t k = 0; k < series.size(); ++k) {
      std::vector<std::vector<double>> values;
      for (const Slot& slot : slots)
        values.push_back(engine_.read(std::uint64_t{slot.index} * rows_.count() + series[k], 1,
                                      group.launch.paths));
      watcher(k, values);
    }
  };
  take_slices(group, [](double) {}, show);
}

void BatchLoop::take_slices(const Group& group, const Progress& progress,
                            const std::function<void(std::span<const Slot>)>& on_saves) {
  const kernels::Launch& launch = group.launch;
  const std::size_t points = group.experiments.size();
  std::vector<ScheduleCursor> cursors;
  double rows_in_all = 0;
  for (const Experiment& experiment : group.experiments) {
    cursors.emplace_back(experiment.schedule);
    rows_in_all += static_cast<double>(experiment.schedule.rows);
  }
  std::vector<std::size_t> saves_done(points);
  std::vector<kernels::Segment> segments(points * launch.max_segments);

  for (double rows_done = 0; rows_done < rows_in_all;) {
    check_interrupt();
    std::vector<Slot> slots;
    std::uint32_t longest = 0;
    for (std::size_t point = 0; point < points; ++point) {
      const auto [rows, saves] = cursors[point].take(
          std::span(segments).subspan(point * launch.max_segments, launch.max_segments),
          std::min(slice_rows_, launch.max_rows), launch.max_saves);
      for (std::uint32_t save = 0; save < saves; ++save)
        slots.push_back({static_cast<std::uint32_t>(point * launch.max_saves + save), point,
                         saves_done[point]++});
      longest = std::max(longest, rows);
      rows_done += rows;
    }
    const Stopwatch stopwatch;
    engine_.advance(segments);
    const double affordable = longest * kSliceSeconds / std::max(stopwatch.seconds(), 1e-9);
    slice_rows_ = static_cast<std::uint32_t>(
        std::clamp(affordable, 1.0, std::min<double>(8.0 * slice_rows_, most_rows_)));
    if (!slots.empty()) on_saves(slots);
    progress(rows_done / rows_in_all);
  }
}

void BatchLoop::collect(Group& group, std::span<const Slot> slots) {
  const kernels::Launch& launch = group.launch;
  std::vector<std::uint32_t> indices;
  for (const Slot& slot : slots) indices.push_back(slot.index);
  std::vector<kernels::Summary> summaries = engine_.summarise(indices);
  for (std::size_t i = 0; i < slots.size(); ++i)
    group.summaries[slots[i].point].push_back(std::move(summaries[i]));

  if (launch.first_path == 0) start_sketches(group, slots);
  if (launch.first_path + launch.paths > kCalibrationPaths) fill_sketches(group, slots);

  const std::uint64_t keep = group.experiments.front().keep;
  if (keep <= launch.first_path) return;
  const auto kept =
      static_cast<std::uint32_t>(std::min<std::uint64_t>(keep - launch.first_path, launch.paths));
  for (const Slot& slot : slots)
    group.tallies[slot.point].keep(slot.save, launch.first_path,
                                   engine_.read(std::uint64_t{slot.index} * rows_.count(),
                                                rows_.series + rows_.conditions, kept));
}

/// Takes a few slots at a time, so that their copies are still in the caches when they are used.
void BatchLoop::start_sketches(Group& group, std::span<const Slot> slots) {
  const std::size_t together = std::size_t{8} * thread_pool_.count();
  for (std::size_t first = 0; first < slots.size(); first += together) {
    const auto some = slots.subspan(first, std::min(together, slots.size() - first));
    std::vector<std::vector<double>> calibrations;
    for (const Slot& slot : some)
      calibrations.push_back(engine_.read(std::uint64_t{slot.index} * rows_.count(),
                                          group.tallies[slot.point].sketched_rows(slot.save),
                                          std::min(group.launch.paths, kCalibrationPaths)));
    thread_pool_.for_each(some.size(), [&](std::size_t i) {
      group.tallies[some[i].point].start_sketches(some[i].save, calibrations[i]);
    });
  }
}

void BatchLoop::fill_sketches(Group& group, std::span<const Slot> slots) {
  std::vector<kernels::Binning> binnings;
  std::vector<Sketch*> sketches;
  for (const Slot& slot : slots) {
    for (const auto& [row, sketch] : group.tallies[slot.point].sketches_of(slot.save)) {
      binnings.push_back(sketch->binning(std::uint64_t{slot.index} * rows_.count() + row));
      sketches.push_back(sketch);
    }
  }
  const std::vector<kernels::U64> counts =
      engine_.count(binnings, group.launch.first_path == 0 ? kCalibrationPaths : 0);
  for (std::size_t i = 0; i < sketches.size(); ++i)
    sketches[i]->add(std::span(counts).subspan(i * kernels::kBins, kernels::kBins));
}

}  // namespace shoal

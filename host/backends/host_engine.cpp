#include "host/backends/host_engine.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>

#include "host/backends/host_particles.hpp"
#include "kernels/reduce/cpu_reduction.hpp"

namespace shoal {

using kernels::kChunkPaths;

Engine::Description HostEngine::describe(BackendChoice backend, Precision precision,
                                         std::string hardware, std::string compiler) const {
  // Large enough to give work between two synchronisations, and small enough that the rows of
  // values that most saves write stay in the caches.
  constexpr unsigned kChunksPerThread = 8;
  constexpr std::size_t kBytesPerThread = std::size_t{6} << 20;
  return {backend,
          precision,
          hardware,
          std::move(compiler),
          std::bit_ceil(kChunksPerThread * thread_pool_.count()),
          kBytesPerThread * thread_pool_.count(),
          std::move(hardware)};
}

void HostEngine::begin(const Batch& batch) {
  batch_ = batch;
  kernels::Launch& launch = batch_.launch;
  launch.inputs = batch_.inputs.data();
  launch.values = static_cast<double*>(values_.reserve(
      sizeof(double) * batch.points * launch.max_saves * rows_.count() * launch.stride));
}

std::vector<double> HostEngine::read(std::uint64_t first_row, std::uint32_t rows,
                                     std::uint32_t paths) {
  std::vector<double> values;
  values.reserve(std::size_t{rows} * paths);
  for (std::uint64_t row = first_row; row < first_row + rows; ++row) {
    const double* first = batch_.launch.values + row * batch_.launch.stride;
    values.insert(values.end(), first, first + paths);
  }
  return values;
}

std::vector<kernels::Summary> HostEngine::summarise(std::span<const std::uint32_t> slots) {
  const kernels::Launch& launch = batch_.launch;
  const std::size_t chunks = launch.stride / kChunkPaths;
  std::vector<kernels::Summary> nodes(slots.size() * chunks);
  thread_pool_.for_each(nodes.size(), [&](std::size_t node) {
    const auto first = static_cast<std::uint32_t>(node % chunks * kChunkPaths);
    const std::size_t row = std::size_t{slots[node / chunks]} * rows_.count();
    nodes[node] = kernels::summarise_chunk(
        launch.values + row * launch.stride + first, launch.stride, rows_,
        std::min(kChunkPaths, launch.paths - first), launch.first_path + first);
  });

  std::vector<kernels::Summary> roots(slots.size());
  thread_pool_.for_each(roots.size(), [&](std::size_t slot) {
    const std::span tree = std::span(nodes).subspan(slot * chunks, chunks);
    for (std::size_t width = 1; width < chunks; width *= 2)
      for (std::size_t left = 0; left + width < chunks; left += 2 * width)
        tree[left].append(tree[left + width]);
    roots[slot] = std::move(tree.front());
  });
  return roots;
}

std::vector<kernels::U64> HostEngine::count(std::span<const kernels::Binning> binnings,
                                            std::uint32_t skipped) {
  constexpr std::size_t kPathsPerTask = std::size_t{16} * kChunkPaths;
  const kernels::Launch& launch = batch_.launch;
  const std::size_t parts = (launch.paths - skipped + kPathsPerTask - 1) / kPathsPerTask;
  std::vector<kernels::U64> counts(binnings.size() * kernels::kBins);
  thread_pool_.for_each(binnings.size() * parts, [&](std::size_t task) {
    const kernels::Binning& binning = binnings[task / parts];
    const std::size_t first = skipped + task % parts * kPathsPerTask;
    const std::span<const double> values(launch.values + binning.row * launch.stride + first,
                                         std::min(kPathsPerTask, launch.paths - first));
    kernels::U64* totals = &counts[task / parts * kernels::kBins];
    if (parts == 1) {
      kernels::count_into_bins(values, binning.edges, totals);
      return;
    }
    std::array<kernels::U64, kernels::kBins> own{};
    kernels::count_into_bins(values, binning.edges, own.data());
    for (std::size_t bin = 0; bin < own.size(); ++bin) std::atomic_ref(totals[bin]) += own[bin];
  });
  return counts;
}

std::unique_ptr<Particles> HostEngine::split(std::uint32_t condition, std::uint32_t particles) {
  return make_host_particles(batch_.launch, rows_, condition, particles, thread_pool_,
                             [this](std::span<const std::uint32_t> parents) { clone(parents); });
}

}  // namespace shoal

#include "host/backends/cuda/cuda_engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "host/backends/cuda/cuda_particles.hpp"
#include "host/backends/cuda/nvrtc.hpp"
#include "kernels/reduce/cuda_reduction.hpp"

namespace shoal::cuda {
namespace {

using kernels::kBlockThreads;
using kernels::kChunkPaths;
using kernels::U64;

constexpr std::size_t kBinningsPerLaunch = 128;

void select_device(int number) { check(cudaSetDevice(number), "opening the GPU"); }

/// One statistic's trees, for all slots at once.
template <class Statistic>
class MergeTrees {
 public:
  void reserve(std::size_t chunks, std::size_t items) {
    nodes_.reserve<Statistic>(chunks * items);
    scratch_.reserve<Statistic>((chunks + 1) / 2 * items);
  }

  Statistic* leaves() const { return nodes_.as<Statistic>(); }

  std::vector<Statistic> roots(std::uint32_t chunks, std::size_t items) const {
    if (items == 0) return {};
    return download(kernels::merge_chunks(leaves(), scratch_.as<Statistic>(), chunks, items),
                    items);
  }

 private:
  DeviceMemory nodes_;
  DeviceMemory scratch_;
};

/// All device memory is allocated when a batch begins, while a smaller batch can still be chosen.
struct Buffers {
  DeviceMemory inputs, segments, constants, segment_rows, step_rows, groups, values, slots,
      binnings, counts;
  MergeTrees<kernels::Moments> moments;
  MergeTrees<kernels::Moments> conditional;
  MergeTrees<kernels::CoMoment> comoments;
  MergeTrees<kernels::Census> censuses;
  MergeTrees<kernels::Health> health;
};

class CudaEngine final : public Engine {
 public:
  CudaEngine(const Program& program, const Device& device, const Nvrtc& nvrtc)
      : device_(device.index),
        rows_(program.rows),
        library_(nvrtc.compile_with_cache(program, nvrtc.target_for(device.architecture))) {
    if (!program.data.empty()) data_.upload(std::span(program.data));
    DeviceMemory answer;
    library_.launch("shoal_footprint", 1, 1, answer.reserve<kernels::Footprint>(1));
    footprint_ = download(answer.as<kernels::Footprint>(), 1).front();

    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for free memory");
    // A batch has several waves of blocks, so that the last, partly idle wave matters little.
    constexpr std::size_t kWaves = 8;
    constexpr std::size_t kMostValueBytes = std::size_t{1} << 30;
    description_ = {
        BackendChoice::kCuda,
        program.precision,
        fmt::format("{}, sm_{}", device.name, device.architecture),
        nvrtc.version(),
        static_cast<std::uint32_t>(std::bit_ceil(kWaves * device.resident_threads / kChunkPaths)),
        std::min(free / 4, kMostValueBytes),
        fmt::format("sm_{}", device.architecture)};
  }

  Description description() const override { return description_; }

  void begin(const Batch& batch) override {
    // CUDA's current device is set per thread, and each batch may come from a different thread.
    select_device(device_);
    try {
      allocate(batch);
    } catch (const OutOfMemory&) {
      buffers_ = std::make_unique<Buffers>();
      throw;
    }
  }

  void advance(std::span<const kernels::Segment> segments) override {
    launch_.segments = buffers_->segments.upload(segments);
    library_.launch("shoal_tabulate", dim3(launch_.max_segments, points_), 32, launch_);
    library_.launch("shoal_advance",
                    dim3((launch_.paths + kBlockThreads - 1) / kBlockThreads, points_),
                    kBlockThreads, launch_);
    check(cudaDeviceSynchronize(), "advancing the paths");
  }

  std::vector<double> read(std::uint64_t first_row, std::uint32_t rows,
                           std::uint32_t paths) override {
    std::vector<double> values(std::size_t{rows} * paths);
    check(cudaMemcpy2D(values.data(), paths * sizeof(double),
                       launch_.values + first_row * launch_.stride, launch_.stride * sizeof(double),
                       paths * sizeof(double), rows, cudaMemcpyDeviceToHost),
          "copying from the device");
    return values;
  }

  std::vector<kernels::Summary> summarise(std::span<const std::uint32_t> slots) override {
    Buffers& b = *buffers_;
    const kernels::SavedValues saved{launch_.values,
                                     b.slots.upload(slots),
                                     static_cast<std::uint32_t>(slots.size()),
                                     rows_,
                                     launch_.paths,
                                     launch_.stride,
                                     launch_.first_path};
    kernels::summarise_chunks(saved,
                              {b.moments.leaves(), b.conditional.leaves(), b.comoments.leaves(),
                               b.censuses.leaves(), b.health.leaves()});
    check(cudaGetLastError(), "launching the reduction");
    check(cudaDeviceSynchronize(), "reducing the paths");

    std::vector<kernels::Summary> summaries(slots.size());
    const auto distribute = [&](const auto& trees, std::size_t each, auto member) {
      const auto roots = trees.roots(saved.chunks(), slots.size() * each);
      for (std::size_t i = 0; i < roots.size(); ++i)
        (summaries[i / each].*member).push_back(roots[i]);
    };
    distribute(b.moments, rows_.series, &kernels::Summary::moments);
    distribute(b.conditional, rows_.conditional_moments(), &kernels::Summary::conditional);
    distribute(b.comoments, kernels::pair_count(rows_.series), &kernels::Summary::comoments);
    distribute(b.censuses, rows_.conditions, &kernels::Summary::censuses);
    for (std::size_t slot = 0;
         const kernels::Health& health : b.health.roots(saved.chunks(), slots.size()))
      summaries[slot++].health = health;
    return summaries;
  }

  std::vector<U64> count(std::span<const kernels::Binning> binnings,
                         std::uint32_t skipped) override {
    std::vector<U64> all;
    for (std::size_t first = 0; first < binnings.size(); first += kBinningsPerLaunch) {
      const auto some =
          binnings.subspan(first, std::min(kBinningsPerLaunch, binnings.size() - first));
      auto* counts = buffers_->counts.as<U64>();
      check(cudaMemset(counts, 0, some.size() * kernels::kBins * sizeof(U64)),
            "clearing the histograms");
      kernels::count_into_bins(launch_, skipped, buffers_->binnings.upload(some), some.size(),
                               counts);
      check(cudaGetLastError(), "launching the histograms");
      const std::vector<U64> counted = download(counts, some.size() * kernels::kBins);
      all.insert(all.end(), counted.begin(), counted.end());
    }
    return all;
  }

  std::unique_ptr<Particles> split(std::uint32_t condition, std::uint32_t particles) override {
    return make_particles(launch_, rows_, condition, particles, footprint_.group_bytes);
  }

  std::vector<double> random_words(std::uint64_t seed, std::uint64_t first_path,
                                   std::uint64_t block) override {
    constexpr std::size_t kCount = std::size_t{4} * kChunkPaths;
    select_device(device_);
    DeviceMemory words;
    library_.launch("shoal_words", kChunkPaths / kBlockThreads, kBlockThreads, seed, first_path,
                    block, words.reserve<double>(kCount));
    return download(words.as<double>(), kCount);
  }

 private:
  void allocate(const Batch& batch) {
    Buffers& b = *buffers_;
    launch_ = batch.launch;
    points_ = batch.points;
    const std::size_t points = points_;
    const std::size_t slots = points * launch_.max_saves;
    const std::size_t chunks = launch_.stride / kChunkPaths;
    launch_.values = b.values.reserve<double>(slots * rows_.count() * launch_.stride);
    launch_.groups = b.groups.reserve(points * launch_.stride * footprint_.group_bytes);
    launch_.constants = b.constants.reserve(points * footprint_.constants_bytes);
    launch_.segment_rows =
        b.segment_rows.reserve(points * launch_.max_segments * footprint_.segment_row_bytes);
    launch_.step_rows = b.step_rows.reserve(points * launch_.max_rows * footprint_.step_row_bytes);
    launch_.inputs = b.inputs.upload(std::span(batch.inputs));
    launch_.data = data_.as<double>();
    b.segments.reserve<kernels::Segment>(points * launch_.max_segments);
    b.slots.reserve<std::uint32_t>(slots);
    b.binnings.reserve<kernels::Binning>(kBinningsPerLaunch);
    b.counts.reserve<U64>(kBinningsPerLaunch * kernels::kBins);
    b.moments.reserve(chunks, slots * rows_.series);
    b.conditional.reserve(chunks, slots * rows_.conditional_moments());
    b.comoments.reserve(chunks, slots * kernels::pair_count(rows_.series));
    b.censuses.reserve(chunks, slots * rows_.conditions);
    b.health.reserve(chunks, slots);
  }

  int device_;
  kernels::SaveRows rows_;
  KernelLibrary library_;
  DeviceMemory data_;
  kernels::Footprint footprint_;
  Description description_;
  std::unique_ptr<Buffers> buffers_ = std::make_unique<Buffers>();
  kernels::Launch launch_;
  std::uint32_t points_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_engine(const Program& program, const Device& device) {
  select_device(device.index);
  return std::make_unique<CudaEngine>(program, device, Nvrtc());
}

}  // namespace shoal::cuda

#include "host/backends/host_particles.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "kernels/reduce/resampling.hpp"

namespace shoal {
namespace {

using Cloner = std::function<void(std::span<const std::uint32_t>)>;

class HostParticles final : public Particles {
 public:
  HostParticles(kernels::Launch& launch, kernels::SaveRows rows, std::uint32_t condition,
                std::uint32_t particles, const ThreadPool& thread_pool, Cloner clone)
      : launch_(launch),
        thread_pool_(thread_pool),
        clone_(std::move(clone)),
        shares_(launch.paths),
        masses_(launch.paths),
        parents_(launch.paths) {
    weights_.fill(std::vector<double>(launch.paths));
    particle_set_ = {launch.values,      launch.stride,      rows,
                     condition,          particles,          launch.paths,
                     weights_[0].data(), weights_[1].data(), weights_[2].data(),
                     shares_.data(),     masses_.data(),     parents_.data()};
    for_each([&](std::uint32_t i) { particle_set_.start(i); });
  }

  void collect_absorbed() override {
    for_each([&](std::uint32_t i) { particle_set_.collect_absorbed(i); });
  }

  void resample(const kernels::Score& score, std::span<const double> offsets) override {
    for_each([&](std::uint32_t i) { particle_set_.weigh(i, score); });
    std::inclusive_scan(masses_.begin(), masses_.end(), masses_.begin());
    for_each([&](std::uint32_t i) { particle_set_.choose_parent(i, offsets.data()); });
    clone_(parents_);
  }

  void move_streams(std::uint64_t first_path) override { launch_.first_path = first_path; }

  std::vector<double> read(Weight weight) override {
    return weights_.at(static_cast<std::size_t>(weight));
  }

 private:
  template <class Job>
  void for_each(const Job& job) const {
    thread_pool_.for_each(launch_.stride / kernels::kChunkPaths, [&](std::size_t chunk) {
      const auto first = static_cast<std::uint32_t>(chunk * kernels::kChunkPaths);
      const std::uint32_t end = std::min(launch_.paths, first + kernels::kChunkPaths);
      for (std::uint32_t i = first; i < end; ++i) job(i);
    });
  }

  kernels::Launch& launch_;
  const ThreadPool& thread_pool_;
  Cloner clone_;
  std::array<std::vector<double>, 3> weights_;  ///< By Weight.
  std::vector<double> shares_;
  std::vector<kernels::U64> masses_;
  std::vector<std::uint32_t> parents_;
  kernels::ParticleSet particle_set_{};
};

}  // namespace

std::unique_ptr<Particles> make_host_particles(kernels::Launch& launch, kernels::SaveRows rows,
                                               std::uint32_t condition, std::uint32_t particles,
                                               const ThreadPool& thread_pool, Cloner clone) {
  return std::make_unique<HostParticles>(launch, rows, condition, particles, thread_pool,
                                         std::move(clone));
}

}  // namespace shoal

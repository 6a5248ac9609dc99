#include "host/backends/cuda/cuda_particles.hpp"

#include <array>
#include <utility>

#include "host/backends/cuda/runtime.hpp"
#include "kernels/reduce/cuda_resampling.hpp"

namespace shoal::cuda {
namespace {

class CudaParticles final : public Particles {
 public:
  CudaParticles(kernels::Launch& launch, kernels::SaveRows rows, std::uint32_t condition,
                std::uint32_t particles, std::size_t bytes_each)
      : launch_(launch),
        bytes_each_(bytes_each),
        spare_(clones_.reserve(bytes_each * launch.paths)) {
    const std::uint32_t count = launch.paths;
    particle_set_ = {launch.values,
                     launch.stride,
                     rows,
                     condition,
                     particles,
                     count,
                     weights_[0].reserve<double>(count),
                     weights_[1].reserve<double>(count),
                     weights_[2].reserve<double>(count),
                     shares_.reserve<double>(count),
                     masses_.reserve<kernels::U64>(count),
                     parents_.reserve<kernels::U32>(count)};
    kernels::start_particles(particle_set_);
  }

  void collect_absorbed() override { kernels::collect_absorbed_particles(particle_set_); }

  void resample(const kernels::Score& score, std::span<const double> offsets) override {
    kernels::choose_parents(particle_set_, score_.upload(std::span(&score, 1)),
                            offsets_.upload(offsets));
    kernels::clone_parents(particle_set_, bytes_each_, launch_.groups, spare_);
    check(cudaGetLastError(), "cloning the particles");
    std::swap(launch_.groups, spare_);
  }

  void move_streams(std::uint64_t first_path) override { launch_.first_path = first_path; }

  std::vector<double> read(Weight weight) override {
    return download(weights_.at(static_cast<std::size_t>(weight)).as<double>(),
                    particle_set_.count);
  }

 private:
  kernels::Launch& launch_;
  std::size_t bytes_each_;
  std::array<DeviceMemory, 3> weights_;  ///< By Weight.
  DeviceMemory shares_, masses_, parents_, score_, offsets_, clones_;
  void* spare_;  ///< Whichever of clones_ and the engine's own memory the launch does not use.
  kernels::ParticleSet particle_set_{};
};

}  // namespace

std::unique_ptr<Particles> make_particles(kernels::Launch& launch, kernels::SaveRows rows,
                                          std::uint32_t condition, std::uint32_t particles,
                                          std::size_t bytes_each) {
  return std::make_unique<CudaParticles>(launch, rows, condition, particles, bytes_each);
}

}  // namespace shoal::cuda

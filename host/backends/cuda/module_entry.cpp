#include <fmt/format.h>

#include "host/backends/cuda/cuda_engine.hpp"
#include "host/backends/cuda/module.hpp"
#include "host/backends/cuda/nvrtc.hpp"

namespace shoal::cuda {
namespace {

/// What fails before any path has run leaves the way open to another backend.
template <class Action>
auto or_unavailable(const Action& action) {
  try {
    return action();
  } catch (const RunError& error) {
    throw BackendUnavailable(error.what());
  }
}

Device first_usable_device() {
  const std::vector<Device> devices = list_devices();
  for (const Device& device : devices)
    if (device.architecture >= kOldestArchitecture) return device;
  throw RunError(
      fmt::format("{} is sm_{}, which CUDA 13 does not support. Use a GPU of sm_{} or later.",
                  devices.front().name, devices.front().architecture, kOldestArchitecture));
}

class Module final : public CudaModule {
 public:
  std::string toolkit() const override {
    const Nvrtc nvrtc;
    return fmt::format("{}, {}", nvrtc.version(),
                       nvrtc.curand_folder().empty()
                           ? "without cuRAND's header (Shoal's own Philox gives the same words)"
                           : "with cuRAND's header from " + nvrtc.curand_folder().string());
  }

  std::string driver() const override {
    const int version = or_unavailable(driver_version);
    return version == 0 ? "none"
                        : fmt::format("for CUDA {}.{}", version / 1000, version % 1000 / 10);
  }

  std::vector<std::string> devices() const override {
    std::vector<std::string> lines;
    for (const Device& device : or_unavailable(list_devices))
      lines.push_back(
          fmt::format("{}, sm_{}, {} MiB", device.name, device.architecture, device.bytes >> 20));
    return lines;
  }

  std::unique_ptr<Engine> make_engine(const Program& program) const override {
    return or_unavailable([&] { return cuda::make_engine(program, first_usable_device()); });
  }
};

}  // namespace
}  // namespace shoal::cuda

extern "C" const shoal::CudaModule* shoal_cuda_module() {
  static const shoal::cuda::Module module;
  return &module;
}

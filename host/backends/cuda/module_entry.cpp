#include <fmt/format.h>

#include "host/backends/cuda/cuda_engine.hpp"
#include "host/backends/cuda/module.hpp"
#include "host/backends/cuda/nvrtc.hpp"

namespace shoal::cuda {
namespace {

/// Turns a RunError into BackendUnavailable. No path has run yet, so another backend can take over.
template <class Action>
auto or_unavailable(const Action& action) {
  try {
    return action();
  } catch (const RunError& error) {
    throw BackendUnavailable(error.message());
  }
}

std::vector<int> usable_among(const std::vector<Device>& devices) {
  std::vector<int> numbers;
  for (const Device& device : devices)
    if (device.architecture >= kOldestArchitecture) numbers.push_back(device.index);
  if (numbers.empty())
    throw RunError(
        fmt::format("{} is sm_{}, which CUDA 13 does not support. Use a GPU of sm_{} or later.",
                    devices.front().name, devices.front().architecture, kOldestArchitecture));
  return numbers;
}

Device chosen_device(const DeviceChoice& choice) {
  const std::vector<Device> devices = list_devices();
  const std::vector<int> numbers = choice.among.empty() ? usable_among(devices) : choice.among;
  return devices.at(numbers[choice.turn % numbers.size()]);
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

  std::vector<int> usable_devices() const override {
    return or_unavailable([] { return usable_among(list_devices()); });
  }

  std::unique_ptr<Engine> make_engine(const Program& program,
                                      const DeviceChoice& choice) const override {
    return or_unavailable([&] { return cuda::make_engine(program, chosen_device(choice)); });
  }
};

}  // namespace
}  // namespace shoal::cuda

extern "C" const shoal::CudaModule* shoal_cuda_module() {
  static const shoal::cuda::Module module;
  return &module;
}

#pragma once

#include <cuda_runtime_api.h>

#include <cstdint>
#include <mutex>
#include <optional>

#include "tests/virtual_device/machine/grid.hpp"
#include "tests/virtual_device/runtime/registry.hpp"
#include "tests/virtual_device/runtime/settings.hpp"

namespace shoal::virtual_device {

// What CUDA keeps for each host thread.
struct HostThread {
  int device = 0;
  cudaError_t last_error = cudaSuccess;
};
HostThread& host_thread();

// The fault launch:N. The launch itself succeeds. The failure shows when the host next waits for
// that device, and from then on every use of the device fails.
class LaunchFault {
 public:
  // A new setting starts afresh, as a new process would.
  void follow(std::uint64_t failing_launch);
  // Counts a launch, and says whether its kernel runs.
  bool admit_launch(int device);
  cudaError_t wait_for(int device);
  cudaError_t known_error(int device) const;

 private:
  std::uint64_t failing_launch_ = 0;
  std::uint64_t launches_ = 0;
  std::optional<int> failed_device_;
  bool known_to_host_ = false;
};

// The state behind the API. Calls take turns, and finish their work before they return.
struct Runtime {
  std::mutex mutex;
  Settings settings;
  LaunchFault launch_fault;
  GlobalMemory memory;
  Registry registry;
  GridRunner grid_runner;

  static Runtime& instance();

  // Reads the environment again, and returns the error with which a real runtime would not start.
  cudaError_t start_call();
  int architecture() const { return settings.fault == Fault::kOldDevice ? 61 : kArchitecture; }
  bool has_device(int device) const { return device >= 0 && device < settings.device_count; }
};

// Runs the body of an API function, and keeps its error for cudaGetLastError.
template <typename Body>
cudaError_t runtime_call(const Body& body) {
  Runtime& runtime = Runtime::instance();
  const std::scoped_lock lock(runtime.mutex);
  cudaError_t error = runtime.start_call();
  if (error == cudaSuccess) error = body(runtime);
  if (error != cudaSuccess) host_thread().last_error = error;
  return error;
}

// The same for a function that uses the current device, and so fails if that has failed.
template <typename Body>
cudaError_t device_call(const Body& body) {
  return runtime_call([&](Runtime& runtime) {
    const int device = host_thread().device;
    if (!runtime.has_device(device)) return cudaErrorInvalidDevice;
    const cudaError_t error = runtime.launch_fault.known_error(device);
    return error != cudaSuccess ? error : body(runtime, device);
  });
}

// The same for a function that first waits for the device to finish its work.
template <typename Body>
cudaError_t blocking_call(const Body& body) {
  return device_call([&](Runtime& runtime, int device) {
    const cudaError_t error = runtime.launch_fault.wait_for(device);
    return error != cudaSuccess ? error : body(runtime);
  });
}

}  // namespace shoal::virtual_device

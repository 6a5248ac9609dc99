#include "tests/virtual_device/runtime/runtime.hpp"

namespace shoal::virtual_device {

HostThread& host_thread() {
  thread_local HostThread state;
  return state;
}

void LaunchFault::follow(std::uint64_t failing_launch) {
  if (failing_launch == failing_launch_) return;
  if (host_thread().last_error == cudaErrorLaunchFailure) host_thread().last_error = cudaSuccess;
  *this = {};
  failing_launch_ = failing_launch;
}

bool LaunchFault::admit_launch(int device) {
  if (++launches_ == failing_launch_) failed_device_ = device;
  return failed_device_ != device;
}

cudaError_t LaunchFault::wait_for(int device) {
  if (failed_device_ == device) known_to_host_ = true;
  return known_error(device);
}

cudaError_t LaunchFault::known_error(int device) const {
  return known_to_host_ && failed_device_ == device ? cudaErrorLaunchFailure : cudaSuccess;
}

Runtime& Runtime::instance() {
  // Never destroyed: callers free memory and unregister images from their own static destructors.
  static Runtime* const runtime = [] {
    auto* const created = new Runtime;
    report_host_accesses(created->memory);
    return created;
  }();
  return *runtime;
}

cudaError_t Runtime::start_call() {
  settings = Settings::from_environment();
  launch_fault.follow(settings.failing_launch);
  if (settings.fault == Fault::kNoDriver || settings.fault == Fault::kOldDriver) {
    return cudaErrorInsufficientDriver;
  }
  if (settings.fault == Fault::kNoDevice || settings.device_count == 0) return cudaErrorNoDevice;
  return cudaSuccess;
}

}  // namespace shoal::virtual_device

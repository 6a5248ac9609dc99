#include "host/backends/cuda/runtime.hpp"

#include <fmt/format.h>

#include <iostream>
#include <utility>

#include "host/backends/engine.hpp"
#include "host/options/spelling.hpp"

namespace shoal::cuda {
namespace {

Message remedy_for(cudaError_t status) {
  const Message on_cpu = option("backend", "cpu");
  switch (status) {
    case cudaErrorNoDevice:
      return "Check that nvidia-smi lists a GPU and that CUDA_VISIBLE_DEVICES does not hide it.";
    case cudaErrorInsufficientDriver:
    case cudaErrorUnsupportedPtxVersion:
    case cudaErrorCallRequiresNewerDriver:
      return "Update the NVIDIA driver to one for this CUDA toolkit (580 or later).";
    case cudaErrorSystemDriverMismatch:
      return "Restart the machine to finish updating the NVIDIA driver.";
    case cudaErrorMemoryAllocation:
      return {"Stop other programs that use the GPU, or use {}.", on_cpu};
    case cudaErrorLaunchTimeout: return {"Use a GPU that drives no display, or {}.", on_cpu};
    default: return {"Run 'shoal doctor' to test the device, or use {}.", on_cpu};
  }
}

/// The check for destructors, which cannot throw. It stays silent after an error that corrupts the
/// context: every call then fails, and that error has been reported already.
void check_release(cudaError_t status) {
  if (status != cudaSuccess && cudaDeviceSynchronize() == cudaSuccess)
    std::cerr << "warning: could not release a GPU resource: " << cudaGetErrorString(status)
              << '\n';
}

}  // namespace

void check(cudaError_t status, std::string_view action) {
  if (status == cudaSuccess) return;
  // Clears the error, which the runtime would otherwise report again after the next launch.
  cudaGetLastError();
  const Message message("{} ({}) while {}. {}", cudaGetErrorString(status),
                        cudaGetErrorName(status), action, remedy_for(status));
  if (status == cudaErrorMemoryAllocation) throw OutOfMemory(message);
  throw RunError(message);
}

int driver_version() {
  int version = 0;
  check(cudaDriverGetVersion(&version), "asking for the driver");
  return version;
}

std::vector<Device> list_devices() {
  const int driver = driver_version();
  if (driver == 0)
    throw RunError(
        Message("no NVIDIA driver is installed. A GPU needs one for CUDA 13 (580 or later); {} "
                "needs neither.",
                option("backend", "cpu")));
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  check(status == cudaSuccess && count == 0 ? cudaErrorNoDevice : status,
        fmt::format("looking for a GPU, with a driver for CUDA {}.{}", driver / 1000,
                    driver % 1000 / 10));

  std::vector<Device> devices;
  for (int index = 0; index < count; ++index) {
    cudaDeviceProp found{};
    check(cudaGetDeviceProperties(&found, index), "asking about a GPU");
    devices.push_back(
        {index, found.name, 10 * found.major + found.minor, found.totalGlobalMem,
         static_cast<std::size_t>(found.multiProcessorCount) * found.maxThreadsPerMultiProcessor});
  }
  return devices;
}

DeviceMemory::~DeviceMemory() {
  if (address_) check_release(cudaFree(address_));
}

void DeviceMemory::grow(std::size_t bytes) {
  if (bytes <= bytes_) return;
  bytes_ = 0;
  if (address_) check(cudaFree(std::exchange(address_, nullptr)), "freeing device memory");
  void* address = nullptr;
  check(cudaMalloc(&address, bytes), "allocating device memory");
  address_ = address;
  bytes_ = bytes;
}

KernelLibrary::KernelLibrary(std::string image) : image_(std::move(image)) {
  check(cudaLibraryLoadData(&library_, image_.data(), nullptr, nullptr, 0, nullptr, nullptr, 0),
        "loading the model");
}

KernelLibrary::~KernelLibrary() { check_release(cudaLibraryUnload(library_)); }

}  // namespace shoal::cuda

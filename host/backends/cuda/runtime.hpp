#pragma once

#include <cuda_runtime_api.h>

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// The CUDA runtime, with every call checked and every resource owned.

namespace shoal::cuda {

/// On failure, throws OutOfMemory or RunError with the cause and a remedy. `action` follows the
/// word "while" in the message.
void check(cudaError_t status, std::string_view action);

struct Device {
  int index = 0;
  std::string name;
  int architecture = 0;  ///< 10 * major + minor.
  std::size_t bytes = 0;
  std::size_t resident_threads = 0;
};

/// Returns at least one device; throws if there is no driver or no device.
std::vector<Device> list_devices();

/// The newest CUDA version that the driver supports, as 1000 * major + 10 * minor; 0 without one.
int driver_version();

class DeviceMemory {
 public:
  DeviceMemory() = default;
  DeviceMemory(const DeviceMemory&) = delete;
  DeviceMemory& operator=(const DeviceMemory&) = delete;
  ~DeviceMemory();

  /// Makes room for that many elements. Growing loses the content.
  template <class T = std::byte>
  T* reserve(std::size_t count) {
    grow(count * sizeof(T));
    return as<T>();
  }

  template <class T>
  T* as() const {
    return static_cast<T*>(address_);
  }

  template <class T>
  const T* upload(std::span<const T> values) {
    T* destination = reserve<T>(values.size());
    check(cudaMemcpy(destination, values.data(), values.size_bytes(), cudaMemcpyHostToDevice),
          "copying to the device");
    return destination;
  }

 private:
  void grow(std::size_t bytes);

  void* address_ = nullptr;
  std::size_t bytes_ = 0;
};

template <class T>
std::vector<T> download(const T* source, std::size_t count) {
  std::vector<T> values(count);
  check(cudaMemcpy(values.data(), source, count * sizeof(T), cudaMemcpyDeviceToHost),
        "copying from the device");
  return values;
}

/// Compiled kernels, loaded into the runtime.
class KernelLibrary {
 public:
  explicit KernelLibrary(std::string image);
  KernelLibrary(const KernelLibrary&) = delete;
  KernelLibrary& operator=(const KernelLibrary&) = delete;
  ~KernelLibrary();

  /// The arguments must have exactly the types of the kernel's parameters.
  template <class... Arguments>
  void launch(const char* name, dim3 blocks, unsigned threads, Arguments... arguments) const {
    cudaKernel_t kernel = nullptr;
    check(cudaLibraryGetKernel(&kernel, library_, name), "loading the model");
    std::array<void*, sizeof...(Arguments)> pointers{static_cast<void*>(&arguments)...};
    check(cudaLaunchKernel(kernel, blocks, threads, pointers.data(), 0, nullptr),
          "launching a kernel");
  }

 private:
  std::string image_;  ///< The runtime may read it late, on a kernel's first use.
  cudaLibrary_t library_ = nullptr;
};

}  // namespace shoal::cuda

#include "tests/support/cuda_device.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <stdexcept>
#include <string>

#include "host/support/process.hpp"

namespace shoal::testing {
namespace {

bool has_gpu() {
  void* driver = dlopen("libcuda.so.1", RTLD_NOW);
  if (!driver) return false;
  return reinterpret_cast<int (*)(unsigned)>(dlsym(driver, "cuInit"))(0) == 0;
}

CudaDevice arrange(const std::string& virtual_folder) {
  if (virtual_folder.empty()) return CudaDevice::kNone;
  if (has_gpu()) return CudaDevice::kReal;
  // The library path is read when a process starts. In this one, a library that is already loaded
  // under the runtime's name has the same effect.
  if (dlopen((virtual_folder + "/libcudart.so.13").c_str(), RTLD_NOW | RTLD_GLOBAL) == nullptr)
    throw std::runtime_error(dlerror());
  const std::string others = environment("LD_LIBRARY_PATH");
  setenv("LD_LIBRARY_PATH",
         (others.empty() ? virtual_folder : virtual_folder + ':' + others).c_str(), 1);
  setenv("SHOAL_CUDA_PTX", "1", 1);
  return CudaDevice::kVirtual;
}

}  // namespace

CudaDevice cuda_device() {
  static const CudaDevice device = arrange(SHOAL_VIRTUAL_DEVICE_DIR);
  return device;
}

}  // namespace shoal::testing

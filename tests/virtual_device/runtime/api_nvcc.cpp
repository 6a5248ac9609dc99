#include <fatbinary_section.h>

#include <mutex>
#include <vector>

#include "tests/virtual_device/runtime/runtime.hpp"

// What nvcc's generated host code calls; crt/host_runtime.h and crt/device_functions.h declare it.
// Registration must succeed under every fault, since it runs as the caller is loaded.

namespace vd = shoal::virtual_device;

namespace {

struct CallConfiguration {
  dim3 grid;
  dim3 block;
  std::size_t shared_bytes;
  cudaStream_t stream;
};

// A stack, because the arguments of one <<<>>> launch may contain another.
thread_local std::vector<CallConfiguration> configurations;

template <typename Body>
auto with_registry(const Body& body) {
  vd::Runtime& runtime = vd::Runtime::instance();
  const std::scoped_lock lock(runtime.mutex);
  return body(runtime.registry);
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): nvcc fixes the names.
extern "C" {

void* __cudaRegisterFatBinary(const __fatBinC_Wrapper_t* wrapper) {
  return with_registry([&](vd::Registry& registry) {
    vd::Registry::Image& image = registry.add_image();
    image.embedded = wrapper->data;
    return &image;
  });
}

void __cudaUnregisterFatBinary(void* image) {
  with_registry([&](vd::Registry& registry) { registry.remove_image(registry.find_image(image)); });
}

void __cudaRegisterFunction(void* image, const void* host_function, char* /*device_function*/,
                            const char* name, int /*thread_limit*/, uint3* /*thread*/,
                            uint3* /*block*/, dim3* /*block_shape*/, dim3* /*grid_shape*/,
                            int* /*warp_size*/) {
  with_registry([&](vd::Registry& registry) {
    registry.add_kernel(host_function, {registry.find_image(image), name});
  });
}

// An image is read, and its variables are placed, when a kernel first needs them. That leaves
// nothing for these three to do.
void __cudaRegisterFatBinaryEnd(void* /*image*/) {}
char __cudaInitModule(void* /*image*/) { return 1; }
void __cudaRegisterVar(void* /*image*/, char* /*host_variable*/, char* /*device_address*/,
                       const char* /*name*/, int /*is_extern*/, std::size_t /*bytes*/,
                       int /*is_constant*/, int /*is_global*/) {}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, std::size_t shared_bytes,
                                     cudaStream_t stream) {
  configurations.push_back({grid, block, shared_bytes, stream});
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, std::size_t* shared_bytes,
                                       cudaStream_t* stream) {
  if (configurations.empty()) vd::violation("a kernel was called without <<<>>>");
  const CallConfiguration& configuration = configurations.back();
  *grid = configuration.grid;
  *block = configuration.block;
  *shared_bytes = configuration.shared_bytes;
  *stream = configuration.stream;
  configurations.pop_back();
  return cudaSuccess;
}

cudaError_t __cudaGetKernel(const void** kernel, const void* host_function) {
  *kernel = host_function;
  return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(const void* kernel, dim3 grid, dim3 block, void** arguments,
                               std::size_t shared_bytes, cudaStream_t stream) {
  return cudaLaunchKernel(kernel, grid, block, arguments, shared_bytes, stream);
}

}  // extern "C"
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

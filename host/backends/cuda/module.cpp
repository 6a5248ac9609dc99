#include "host/backends/cuda/module.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "host/support/shared_library.hpp"

namespace shoal {
namespace {

const CudaModule* load() {
  Dl_info self{};
  dladdr(reinterpret_cast<const void*>(&cuda_module), &self);
  const auto path = std::filesystem::path(self.dli_fname).replace_filename("libshoal_cuda.so");
  if (!std::filesystem::exists(path))
    throw BackendUnavailable(
        "this build has no CUDA support. Install the CUDA 13 toolkit and build again.");
  try {
    // The runtime keeps pointers into the module until the process ends.
    return SharedLibrary(path, RTLD_NODELETE).function<const CudaModule*()>("shoal_cuda_module")();
  } catch (const BackendUnavailable& error) {
    throw BackendUnavailable(
        fmt::format("{}. Put the CUDA 13 runtime on the library path.", error.what()));
  }
}

}  // namespace

const CudaModule& cuda_module() {
  static const CudaModule* const module = load();
  return *module;
}

}  // namespace shoal

#include "host/backends/cuda/module.hpp"

#include <filesystem>

#include "host/backends/cuda/toolkit.hpp"

namespace shoal {
namespace {

const CudaModule* open(const std::filesystem::path& path) {
  // The runtime keeps pointers into the module until the process ends.
  return SharedLibrary(path, RTLD_NODELETE).function<const CudaModule*()>("shoal_cuda_module")();
}

const CudaModule* load() {
  const std::filesystem::path path = library_folder() / "libshoal_cuda.so";
  if (!std::filesystem::exists(path))
    throw BackendUnavailable(
        "this copy of Shoal has no CUDA support. Build it where the CUDA 13 toolkit is installed, "
        "or add the package shoal-cuda to the Debian package.");
  try {
    return open(path);
  } catch (const BackendUnavailable&) {
    // An installed module cannot find the toolkit, but will use a runtime that is already loaded.
    const SharedLibrary runtime = open_toolkit_library("libcudart.so.13");
    return open(path);
  }
}

}  // namespace

const CudaModule& cuda_module() {
  static const CudaModule* const module = load();
  return *module;
}

}  // namespace shoal

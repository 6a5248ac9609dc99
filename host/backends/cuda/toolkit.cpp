#include "host/backends/cuda/toolkit.hpp"

#include <fmt/format.h>

#include <vector>

#include "host/support/process.hpp"

namespace shoal {

namespace fs = std::filesystem;

SharedLibrary open_toolkit_library(const std::string& name) {
  std::vector<fs::path> candidates;
  const auto add_toolkit = [&](const fs::path& root) {
    if (!root.empty())
      candidates.insert(candidates.end(), {root / "lib64" / name, root / "lib" / name});
  };
  add_toolkit(environment("CUDA_HOME"));
  add_toolkit(environment("CUDA_PATH"));
  // The Python package keeps this library in site-packages/shoal/lib.
  if (const fs::path package = library_folder().parent_path(); fs::exists(package / "__init__.py"))
    add_toolkit(package.parent_path() / "nvidia" / "cu13");
  candidates.emplace_back(name);
  for (const char* root : {"/usr/local/cuda", "/opt/cuda"}) add_toolkit(root);
  for (const fs::path& candidate : candidates) {
    try {
      return SharedLibrary(candidate, RTLD_NODELETE);
    } catch (const BackendUnavailable&) {
      continue;
    }
  }
  throw BackendUnavailable(
      fmt::format("{} was not found. Install the CUDA 13 toolkit or the Python package's cuda "
                  "extra, or set CUDA_HOME to the toolkit's folder.",
                  name));
}

}  // namespace shoal

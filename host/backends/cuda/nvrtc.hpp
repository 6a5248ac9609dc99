#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "host/codegen/program.hpp"
#include "host/support/shared_library.hpp"

namespace shoal::cuda {

/// The oldest architecture that CUDA 13 supports, as 10 * major + minor.
inline constexpr int kOldestArchitecture = 75;

struct Target {
  int architecture = kOldestArchitecture;
  bool ptx = false;           ///< Compile to PTX instead of a cubin.
  bool curand_header = true;  ///< Use cuRAND's Philox if its header is there.
};

/// NVIDIA's run-time compiler, found when it is needed. It works without a driver or a device.
/// Failures are thrown as BackendUnavailable.
class Nvrtc {
 public:
  Nvrtc();

  std::string version() const { return "NVRTC " + release(); }
  /// The folder with cuRAND's header; empty if there is none.
  const std::filesystem::path& curand_folder() const { return curand_folder_; }

  /// Chooses a cubin if this compiler knows the device, since an older driver refuses newer PTX.
  Target target_for(int device_architecture) const;

  struct Compiled {
    std::string image;
    std::string log;  ///< With the assembler's report of registers and spills, for a cubin.
  };
  Compiled compile(const Program& program, const Target& target) const;
  std::string compile_with_cache(const Program& program, const Target& target) const;

 private:
  std::string release() const;
  std::vector<std::string> options(const Program& program, const Target& target) const;

  SharedLibrary library_;
  std::optional<SharedLibrary> builtins_;
  std::filesystem::path curand_folder_;
};

}  // namespace shoal::cuda

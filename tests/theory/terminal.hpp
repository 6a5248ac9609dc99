#pragma once

#include <string>

#include "host/support/files.hpp"
#include "host/support/process.hpp"

namespace shoal::testing {

/// A shell in a scratch folder that holds the examples, with the built program on its PATH.
class Terminal {
 public:
  Terminal() {
    std::filesystem::create_directory_symlink(SHOAL_SOURCE_DIR "/examples", folder() / "examples");
  }

  Completed run(const std::string& command) const {
    return run_process({"sh", "-c", R"(cd "$0" && PATH="$1:$PATH" && eval "$2")", folder().string(),
                        std::filesystem::path(SHOAL_PROGRAM).parent_path().string(), command});
  }

  const std::filesystem::path& folder() const { return folder_.path(); }

 private:
  TemporaryFolder folder_;
};

}  // namespace shoal::testing

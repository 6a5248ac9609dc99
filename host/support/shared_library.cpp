#include "host/support/shared_library.hpp"

namespace shoal {

std::filesystem::path library_folder() {
  Dl_info self{};
  dladdr(reinterpret_cast<const void*>(&library_folder), &self);
  return std::filesystem::weakly_canonical(self.dli_fname).parent_path();
}

}  // namespace shoal

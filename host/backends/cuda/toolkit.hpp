#pragma once

#include <string>

#include "host/support/shared_library.hpp"

namespace shoal {

/// Loads one of NVIDIA's libraries for the life of the process. It looks at the user's choice
/// first, then in NVIDIA's wheels, the loader's own search and the usual places.
SharedLibrary open_toolkit_library(const std::string& name);

}  // namespace shoal

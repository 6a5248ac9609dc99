#include "host/support/version.hpp"

namespace shoal {

const char* version() { return SHOAL_VERSION; }

}  // namespace shoal

#pragma once

namespace shoal {

const char* version();

}  // namespace shoal

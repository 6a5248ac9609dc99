#pragma once

#include "host/commands/audience.hpp"
#include "host/commands/request.hpp"
#include "host/ensemble/run_options.hpp"

namespace shoal::commands {

/// The options of every command that simulates. It refuses GPUs that the machine does not have.
RunOptions run_options(const Request& request, const Audience& audience);

}  // namespace shoal::commands

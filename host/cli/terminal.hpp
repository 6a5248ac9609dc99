#pragma once

#include "host/cli/progress_bar.hpp"
#include "host/commands/audience.hpp"
#include "host/commands/request.hpp"

namespace shoal::cli {

/// Standard output and standard error, as --json and --quiet ask. The bar must outlive the result.
commands::Audience terminal(const commands::Request& request, ProgressBar& bar);

}  // namespace shoal::cli

#pragma once

#include "host/commands/arguments.hpp"
#include "host/commands/audience.hpp"

namespace shoal::cli {

/// Standard output and standard error, as --json and --quiet ask.
commands::Audience terminal(const commands::Arguments& arguments);

}  // namespace shoal::cli

#pragma once

#include <vector>

#include "host/api/shoal.hpp"
#include "host/commands/arguments.hpp"

// A call as the flags that a user would have typed.

namespace shoal::api {

commands::Arguments arguments_of(const Options& options);
commands::Arguments arguments_of(const std::vector<Axis>& vary, const Options& options);
commands::Arguments arguments_of(const Question& question, const Options& options);

}  // namespace shoal::api

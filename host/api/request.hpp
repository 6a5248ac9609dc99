#pragma once

#include "host/api/shoal.hpp"
#include "host/commands/request.hpp"

// A call of the library as a command's request.

namespace shoal::api {

commands::Request request_of(options::Command command, const Options& given);
void add_axes(const std::vector<Axis>& vary, commands::Request& request);
void add_question(const Question& question, commands::Request& request);

}  // namespace shoal::api

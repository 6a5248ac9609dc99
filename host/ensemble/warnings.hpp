#pragma once

#include <string>
#include <vector>

#include "host/ensemble/result.hpp"

namespace shoal {

/// Names the state, the time and the path of one failure, and what may cure it.
Message describe_failure(const Model& model, const Experiment& experiment,
                         const kernels::Health& health, Precision precision);

/// Adds what a user should know before trusting the result, as far as it shows without a pilot.
void add_warnings(const Model& model, const System& system, const Experiment& experiment,
                  Precision precision, Result& result);

/// Mentions splitting if a plain run has seen too few extinctions to go by; otherwise it is empty.
std::string advice_on_few_extinctions(const ExtinctionResult& extinction);

}  // namespace shoal

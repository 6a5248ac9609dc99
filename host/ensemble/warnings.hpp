#pragma once

#include <string>
#include <vector>

#include "host/ensemble/result.hpp"

namespace shoal {

/// Names the state, the time and the path of one failure, and what may cure it.
Message describe_failure(const Model& model, const Experiment& experiment,
                         const kernels::Health& health, Precision precision);

/// Adds the warnings about a result that need no pilot.
void add_warnings(const Model& model, const System& system, const Experiment& experiment,
                  Precision precision, Result& result);

/// Advice to use splitting if a plain run saw too few extinctions for an estimate; otherwise empty.
std::string advice_on_few_extinctions(const ExtinctionResult& extinction);

}  // namespace shoal

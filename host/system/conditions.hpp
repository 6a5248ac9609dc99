#pragma once

#include <vector>

#include "host/system/translator.hpp"

// Finding the barriers in a model's conditions, which are watched between steps too.

namespace shoal {

Condition extinction_condition(const Expr& e, Translator& translate);

/// The barriers with white noise in the condition of an impulse.
std::vector<TriggerBarrier> trigger_barriers_of(std::size_t trigger, const Expr& e,
                                                Translator& translate);

}  // namespace shoal

#pragma once

#include <string>

namespace shoal::testing {

/// Draws, inside a RapidCheck property, a valid model whose paths stay finite. It may read the
/// columns `time` and `value` of "forcing.csv", beside it, from 0 to 2.
std::string draw_model();

}  // namespace shoal::testing

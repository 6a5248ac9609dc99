#pragma once

#include <string>

#include "host/studies/validation/validation.hpp"

namespace shoal {

/// What to tell a user whose validation could neither pass nor fail.
std::string inconclusive_verdict();

std::string validation_report(const Model& model, const Validation& validation);

}  // namespace shoal

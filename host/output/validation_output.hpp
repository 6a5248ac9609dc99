#pragma once

#include <string>

#include "host/output/json.hpp"
#include "host/validation/validation.hpp"

namespace shoal {

Json validation_document(const Model& model, const Validation& validation);
std::string validation_report(const Model& model, const Validation& validation);

}  // namespace shoal

#pragma once

#include "host/report/report.hpp"
#include "host/studies/validation/validation.hpp"

namespace shoal::report {

Report validation_page(const Model& model, const Values& values, const Validation& validation);

}  // namespace shoal::report

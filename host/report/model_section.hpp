#pragma once

#include "host/model/values.hpp"
#include "host/report/report.hpp"

namespace shoal::report {

/// The model's text, and the values that were used. NaN marks a value that differs between the
/// points of a scan or between paths.
Section model_section(const Model& model, const Values& values);

}  // namespace shoal::report

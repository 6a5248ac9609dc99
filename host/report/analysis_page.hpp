#pragma once

#include "host/report/report.hpp"
#include "host/studies/analyze.hpp"

namespace shoal::report {

/// `values` are those at which the model was analysed.
Report analysis_page(const Model& model, const Values& values, const Analysis& analysis);

}  // namespace shoal::report

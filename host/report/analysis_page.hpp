#pragma once

#include <nlohmann/json_fwd.hpp>

#include "host/model/values.hpp"
#include "host/report/report.hpp"

namespace shoal::report {

/// `document` is what `analyze` returned for the model with these values.
Report analysis_page(const Model& model, const Values& values,
                     const nlohmann::ordered_json& document);

}  // namespace shoal::report

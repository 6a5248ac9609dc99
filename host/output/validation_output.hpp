#pragma once

#include <string>

#include "host/output/json.hpp"
#include "host/studies/validation/validation.hpp"

namespace shoal {

inline constexpr std::string_view kInconclusive =
    "Validation is inconclusive: no fault showed, but rounding may explain how every path differs, "
    "and without noise the ensembles cannot judge. Try --precision double, or a shorter --t-end.";

Json validation_document(const Model& model, const Validation& validation);
std::string validation_report(const Model& model, const Validation& validation);

}  // namespace shoal

#pragma once

#include "host/output/json.hpp"
#include "host/studies/invasion.hpp"
#include "host/theory/findings.hpp"

namespace shoal {

/// The fields from "parameters" to "left_out", which analyze and a scan's points share.
Json theory_json(const Model& model, const theory::Findings& findings);
Json invasion_rates_json(const Model& model, const theory::Findings& findings,
                         const theory::InvasionRates& rates);

}  // namespace shoal

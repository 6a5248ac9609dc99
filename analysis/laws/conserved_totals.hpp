#pragma once

#include "analysis/numerics/matrix.hpp"
#include "host/model/values.hpp"

namespace shoal::theory {

/// The weighted sums of states that no equation or impulse changes, one in each row. They are
/// found from the changes at many scattered states and times, however the model is written.
Matrix conserved_totals(const Model& model, const Values& given);

}  // namespace shoal::theory

#pragma once

#include <string>
#include <vector>

#include "analysis/local/mean_field.hpp"

namespace shoal::theory {

/// Sentences that say which drift a model's equilibria belong to, where that is not plain.
std::vector<std::string> notes_on_equilibria(const Model& original, const MeanField& field);

}  // namespace shoal::theory

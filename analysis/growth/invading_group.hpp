#pragma once

#include <vector>

#include "host/model/values.hpp"

namespace shoal::theory {

/// Indices of states, in ascending order.
using Group = std::vector<std::size_t>;

/// The populations that invade together with this one, such as its other stages or patches: the
/// smallest set that stays absent once it is absent, and whose members all feed each other at low
/// density. It is the population alone if that needs no others, or if there is no such set.
Group invading_group(const Model& model, const Values& values, std::size_t population);

/// Whether nothing flows into these populations while all of them are absent.
bool stays_absent(const Model& model, const Values& values, const Group& group);

/// Their names, separated by commas.
std::string names_in(const Model& model, const Group& group);

}  // namespace shoal::theory

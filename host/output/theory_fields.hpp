#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/studies/analyze.hpp"

// The dotted names under which the JSON, the tables and the CSV file show the theory's parts.

namespace shoal {

/// A field that is left out, or whose value needs explaining.
struct Omission {
  std::string field;
  std::string reason;
};

std::vector<Omission> omissions_of(const theory::EquilibriumFindings& equilibrium);
/// Without those of the single equilibria.
std::vector<Omission> omissions_of(const Model& model, const theory::Findings& findings);
std::vector<Omission> omissions_of(const Model& model, const Analysis& analysis);

/// Such as "dies out".
const char* outcome_name(const theory::Verdict& verdict);
/// "stable", "not stable", "degenerate" or "singular".
const char* stability_name(const theory::EquilibriumFindings& equilibrium);

}  // namespace shoal

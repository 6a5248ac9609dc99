#pragma once

#include <ostream>
#include <string>

#include "host/output/json.hpp"

namespace shoal {

/// The short tables that a person reads, from the document of `shoal analyze`.
std::string analysis_report(const Model& model, const Json& document);

/// The first equilibrium's courses as a tidy table: a row for each quantity and time.
void write_course_csv(std::ostream& out, const Json& document);

/// The answer in words, from the document of `shoal solve`.
std::string solution_report(const Json& document);

}  // namespace shoal

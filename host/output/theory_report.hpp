#pragma once

#include <ostream>
#include <string>

#include "host/studies/analyze.hpp"
#include "host/studies/solve.hpp"

namespace shoal {

/// The short tables that a person reads.
std::string analysis_report(const Model& model, const Analysis& analysis);

/// The first equilibrium's courses as a tidy table: a row for each quantity and time.
void write_course_csv(std::ostream& out, const Model& model, const theory::Findings& findings);

/// The answer in words.
std::string solution_report(const Solution& solution);

}  // namespace shoal

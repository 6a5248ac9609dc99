#include "host/output/theory_fields.hpp"

#include <fmt/format.h>

namespace shoal {
namespace {

using theory::kCoordinatePrefixes;
using theory::kOrderNames;

void add_omission(std::string field, const std::string& reason, std::vector<Omission>& all) {
  if (!reason.empty()) all.push_back({std::move(field), reason});
}

void add_omissions(const theory::Courses& courses, std::vector<Omission>& all) {
  for (std::size_t k = 0; k < kCoordinatePrefixes.size(); ++k)
    add_omission(fmt::format("course.{}covariance", kCoordinatePrefixes.at(k)),
                 courses.fluctuations.at(k).reason, all);
  add_omission("course.moments.first", courses.exact.first.reason, all);
  add_omission("course.closure.first", courses.closed.first.reason, all);
  add_omission("course.moments.second", courses.exact.second.reason, all);
  add_omission("course.closure.second", courses.closed.second.reason, all);
}

}  // namespace

std::vector<Omission> omissions_of(const theory::EquilibriumFindings& equilibrium) {
  std::vector<Omission> all;
  add_omission("eigenvalues", equilibrium.stability.reason, all);
  for (std::size_t k = 0; k < kOrderNames.size(); ++k)
    add_omission(fmt::format("moment_growth.{}", kOrderNames.at(k)),
                 equilibrium.moment_growth.at(k).reason, all);
  for (std::size_t k = 0; k < kOrderNames.size(); ++k) {
    const auto& closure = equilibrium.closure.at(k);
    add_omission(fmt::format("closure.{}", kOrderNames.at(k)), closure.reason, all);
    if (closure)
      add_omission(fmt::format("closure.{}.hurwitz", kOrderNames.at(k)), closure->hurwitz.reason,
                   all);
  }
  for (std::size_t k = 0; k < kCoordinatePrefixes.size(); ++k)
    add_omission(fmt::format("{}covariance", kCoordinatePrefixes.at(k)),
                 equilibrium.stationary.at(k).reason, all);
  if (const auto& courses = equilibrium.courses) {
    add_omission("course", courses->reason, all);
    if (*courses) add_omissions(**courses, all);
  }
  return all;
}

std::vector<Omission> omissions_of(const Model& model, const theory::Findings& findings) {
  std::vector<Omission> all;
  for (const theory::PopulationFindings& population : findings.populations)
    add_omission("growth_index." + model.states[population.state].name,
                 population.growth_index.reason, all);
  for (std::size_t k = 0; const auto& abscissa : findings.boundary_abscissas)
    add_omission("boundary_abscissa." + model.states[findings.populations[k++].state].name,
                 abscissa.reason, all);
  add_omission("boundary", findings.why_faces_are_skipped, all);
  add_omission("equilibria", findings.why_no_equilibria, all);
  return all;
}

std::vector<Omission> omissions_of(const Model& model, const Analysis& analysis) {
  std::vector<Omission> all = omissions_of(model, analysis.theory);
  add_omission("invasion_rate", analysis.invasion.reason, all);
  for (std::size_t k = 0; analysis.invasion && k < analysis.invasion->rates.size(); ++k)
    add_omission("invasion_rate." + model.states[analysis.theory.populations[k].state].name,
                 analysis.invasion->rates[k].reason, all);
  add_omission("outcome", analysis.outcome.reason, all);
  return all;
}

const char* outcome_name(const theory::Verdict& verdict) {
  switch (verdict.outcome) {
    case theory::Verdict::Outcome::kDiesOut: return "dies out";
    case theory::Verdict::Outcome::kPersists: return "persists";
    case theory::Verdict::Outcome::kNotDecided: break;
  }
  return "not decided";
}

const char* stability_name(const theory::EquilibriumFindings& equilibrium) {
  if (!equilibrium.stability) return "singular";
  if (equilibrium.is_degenerate) return "degenerate";
  return equilibrium.stability->is_stable ? "stable" : "not stable";
}

}  // namespace shoal

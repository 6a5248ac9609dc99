#include "host/report/analysis_page.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "host/output/outcome_text.hpp"
#include "host/output/run_report.hpp"
#include "host/output/text_table.hpp"
#include "host/output/theory_fields.hpp"
#include "host/output/theory_report.hpp"
#include "host/report/model_section.hpp"
#include "host/report/theory_figures.hpp"

namespace shoal::report {
namespace {

using theory::EquilibriumFindings;

constexpr std::size_t kMostVerdicts = 6;
constexpr std::size_t kMostCoordinates = 6;
constexpr std::size_t kMostSpectra = 4;

std::string location_of(const Model& model, const EquilibriumFindings& equilibrium) {
  std::vector<std::string> coordinates;
  for (std::size_t i = 0; i < std::min(model.states.size(), kMostCoordinates); ++i)
    coordinates.push_back(model.states[i].name + " = " + figure(equilibrium.state[i]));
  if (model.states.size() > kMostCoordinates) coordinates.emplace_back("…");
  return fmt::to_string(fmt::join(coordinates, ", "));
}

std::string equilibrium_finding(const Model& model, const EquilibriumFindings& equilibrium) {
  std::string text =
      fmt::format("The equilibrium of the mean drift at {} is {}.", location_of(model, equilibrium),
                  equilibrium.is_degenerate ? "degenerate" : stability_name(equilibrium));
  if (const double growth = equilibrium.moment_growth[1].value.value_or(NAN); !std::isnan(growth))
    text += fmt::format(" The mean square of small deviations from it {}: its growth rate is {}.",
                        growth < 0 ? "decays" : "does not decay", figure(growth, 4));
  return text;
}

std::vector<std::string> answer(const Model& model, const Analysis& analysis) {
  const theory::Findings& found = analysis.theory;
  std::vector<std::string> findings;
  if (!found.equilibria.empty())
    findings.push_back(equilibrium_finding(model, found.equilibria.front()));
  findings.insert(findings.end(), found.notes_on_equilibria.begin(),
                  found.notes_on_equilibria.end());
  for (std::size_t verdicts = 0; const auto& [state, index, verdict] : found.populations) {
    if (verdicts++ == kMostVerdicts) {
      findings.emplace_back("The tables below have the other populations.");
      break;
    }
    const std::string& name = model.states[state].name;
    const bool is_open = verdict.outcome == theory::Verdict::Outcome::kNotDecided;
    findings.push_back(fmt::format("{} {}: {}.", is_open ? "The fate of " + name + " is" : name,
                                   outcome_name(verdict), verdict.reason));
  }
  if (const auto& outcome = analysis.outcome)
    findings.push_back(fmt::format("The invasion rates point to {}. {} {}", kind_name(*outcome),
                                   outcome_sentence(model, *outcome),
                                   outcome_assumptions(*outcome)));
  if (findings.empty())
    findings.emplace_back("No part of the theory applies to this model. The reasons are below.");
  return findings;
}

Section growth_section(const Model& model, const Analysis& analysis) {
  GrowthRates rates;
  bool any = false;
  for (std::size_t k = 0; const auto& population : analysis.theory.populations) {
    const theory::InvasionRate* simulated = analysis.invasion_rate(k++);
    rates.populations.push_back(model.states[population.state].name);
    rates.index.push_back(population.growth_index.value.value_or(NAN));
    rates.simulated.push_back(simulated ? simulated->mean : NAN);
    rates.low.push_back(simulated ? simulated->low : NAN);
    rates.high.push_back(simulated ? simulated->high : NAN);
    any = any || std::isfinite(rates.index.back()) || std::isfinite(rates.simulated.back());
  }
  Section section{"Growth when rare"};
  if (any) section.figures.push_back(growth_figure(rates));
  return section;
}

Section spectra_section(const Model& model, const std::vector<EquilibriumFindings>& equilibria) {
  Section section{"Equilibria"};
  for (std::size_t k = 0; k < std::min(equilibria.size(), kMostSpectra); ++k) {
    if (!equilibria[k].stability) continue;
    std::vector<double> real;
    std::vector<double> imaginary;
    for (const std::complex<double>& eigenvalue : equilibria[k].stability->eigenvalues) {
      real.push_back(eigenvalue.real());
      imaginary.push_back(eigenvalue.imag());
    }
    section.figures.push_back(
        spectrum_figure(k + 1, location_of(model, equilibria[k]), real, imaginary));
  }
  return section;
}

Section course_section(const Model& model, const theory::Findings& found) {
  Section section{"Fluctuations"};
  const theory::Courses* courses = found.courses();
  if (!courses) return section;
  for (const bool logs : {false, true}) {
    const auto& law = courses->fluctuations.at(logs ? 1 : 0);
    for (std::size_t i = 0; law && i < model.states.size(); ++i)
      if (const State& state = model.states[i]; !logs || state.is_population)
        section.figures.push_back(course_figure(
            logs ? "ln " + state.name : state.name, courses->time, law->mean[i],
            law->covariance[i][i], found.equilibria.front().stationary_is_exact.at(logs ? 1 : 0)));
  }
  return section;
}

/// Without noise the second moments are only the squares of the first.
Section moment_section(const Model& model, const theory::Findings& found) {
  Section section{"Moments of small deviations"};
  const theory::Courses* courses = found.courses();
  if (!courses || !found.has_noise) return section;
  const std::size_t states = std::min(model.states.size(), kMostCoordinates);
  const auto add = [&](const char* order, auto part, const auto& course_of) {
    const auto& exact = courses->exact.*part;
    const auto& closed = courses->closed.*part;
    std::vector<MomentCurves> curves;
    for (std::size_t i = 0; i < states && (exact || closed); ++i)
      curves.push_back({model.states[i].name, exact ? course_of(*exact, i) : theory::Course(),
                        closed ? course_of(*closed, i) : theory::Course()});
    if (!curves.empty()) section.figures.push_back(moment_figure(order, courses->time, curves));
  };
  add("first", &theory::MomentCourses::first,
      [](const auto& all, std::size_t i) { return all[i]; });
  add("second", &theory::MomentCourses::second,
      [](const auto& all, std::size_t i) { return all[i][i]; });
  return section;
}

}  // namespace

Report analysis_page(const Model& model, const Values& values, const Analysis& analysis) {
  return {.title = heading(model),
          .subtitle = "What theory says about the model",
          .answer = answer(model, analysis),
          .warnings = analysis.warnings,
          .sections = {growth_section(model, analysis),
                       spectra_section(model, analysis.theory.equilibria),
                       course_section(model, analysis.theory),
                       moment_section(model, analysis.theory),
                       {.heading = "In numbers", .listing = analysis_report(model, analysis)},
                       model_section(model, values)}};
}

}  // namespace shoal::report

#include "host/report/analysis_page.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/output/run_report.hpp"
#include "host/output/text_table.hpp"
#include "host/output/theory_report.hpp"
#include "host/report/model_section.hpp"
#include "host/report/theory_figures.hpp"
#include "host/theory/sections.hpp"

namespace shoal::report {
namespace {

using theory::value_at;

constexpr std::size_t kMostVerdicts = 6;
constexpr std::size_t kMostCoordinates = 6;
constexpr std::size_t kMostSpectra = 4;

double as_number(const Json& value) { return value.is_number() ? value.get<double>() : NAN; }

std::vector<double> as_numbers(const Json& array) {
  std::vector<double> numbers;
  for (const Json& value : array) numbers.push_back(as_number(value));
  return numbers;
}

std::string location_of(const Json& equilibrium) {
  std::vector<std::string> coordinates;
  for (const auto& [name, value] : equilibrium["state"].items())
    coordinates.push_back(name + " = " + figure(as_number(value)));
  if (coordinates.size() > kMostCoordinates) {
    coordinates.resize(kMostCoordinates);
    coordinates.emplace_back("…");
  }
  return fmt::to_string(fmt::join(coordinates, ", "));
}

std::string equilibrium_finding(const Json& equilibrium) {
  std::string stability = equilibrium["stable"] == true ? "stable" : "not stable";
  if (equilibrium["stable"].is_null()) stability = "singular";
  if (equilibrium["degenerate"] == true) stability = "degenerate";
  std::string text = fmt::format("Without noise, the equilibrium at {} is {}.",
                                 location_of(equilibrium), stability);
  if (const double growth = as_number(value_at(equilibrium, "moment_growth.second"));
      !std::isnan(growth))
    text += fmt::format(" The mean square of small deviations from it {}: its growth rate is {}.",
                        growth < 0 ? "decays" : "does not decay", figure(growth, 4));
  return text;
}

std::vector<std::string> answer(const Json& document) {
  std::vector<std::string> findings;
  if (!document["equilibria"].empty())
    findings.push_back(equilibrium_finding(document["equilibria"].front()));
  std::size_t verdicts = 0;
  for (const auto& [name, verdict] : document["verdict"].items()) {
    if (verdicts++ == kMostVerdicts) {
      findings.emplace_back("The tables below have the other populations.");
      break;
    }
    const std::string outcome = verdict.value("outcome", "");
    findings.push_back(fmt::format("{} {}: {}.",
                                   outcome == "not decided" ? "The fate of " + name + " is" : name,
                                   outcome, verdict.value("reason", "")));
  }
  if (findings.empty())
    findings.emplace_back("No part of the theory applies to this model. The reasons are below.");
  return findings;
}

Section growth_section(const Json& document) {
  GrowthRates rates;
  bool any = false;
  for (const auto& [name, index] : document["growth_index"].items()) {
    const Json& simulated = value_at(document["invasion_rate"], name);
    rates.populations.push_back(name);
    rates.index.push_back(as_number(index));
    rates.simulated.push_back(as_number(value_at(simulated, "mean")));
    rates.low.push_back(as_number(value_at(simulated, "low")));
    rates.high.push_back(as_number(value_at(simulated, "high")));
    any = any || std::isfinite(rates.index.back()) || std::isfinite(rates.simulated.back());
  }
  Section section{"Growth when rare"};
  if (any) section.figures.push_back(growth_figure(rates));
  return section;
}

Section spectra_section(const Json& equilibria) {
  Section section{"Equilibria"};
  for (std::size_t k = 0; k < std::min(equilibria.size(), kMostSpectra); ++k) {
    std::vector<double> real;
    std::vector<double> imaginary;
    for (const Json& eigenvalue : equilibria[k]["eigenvalues"]) {
      real.push_back(as_number(eigenvalue.front()));
      imaginary.push_back(as_number(eigenvalue.back()));
    }
    if (!real.empty())
      section.figures.push_back(
          spectrum_figure(k + 1, location_of(equilibria[k]), real, imaginary));
  }
  return section;
}

Section course_section(const Model& model, const Json& equilibria) {
  Section section{"Fluctuations"};
  if (equilibria.empty()) return section;
  const Json& course = value_at(equilibria.front(), "course");
  for (const bool logs : {false, true}) {
    const Json& means = value_at(course, logs ? "log_mean" : "mean");
    const Json& covariances = value_at(course, logs ? "log_covariance" : "covariance");
    if (means.is_null() || covariances.is_null()) continue;
    for (const State& state : model.states)
      if (!logs || state.is_population)
        section.figures.push_back(course_figure(
            logs ? "ln " + state.name : state.name, as_numbers(course["time"]),
            as_numbers(means[state.name]), as_numbers(covariances[state.name][state.name])));
  }
  return section;
}

}  // namespace

Report analysis_page(const Model& model, const Values& values, const Json& document) {
  return {.title = heading(model),
          .subtitle = "What theory says about the model",
          .answer = answer(document),
          .warnings = document["warnings"].get<std::vector<std::string>>(),
          .sections = {growth_section(document),
                       spectra_section(document["equilibria"]),
                       course_section(model, document["equilibria"]),
                       {.heading = "In numbers", .listing = analysis_report(model, document)},
                       model_section(model, values)}};
}

}  // namespace shoal::report

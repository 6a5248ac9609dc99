#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "host/output/documents.hpp"
#include "host/output/theory_json.hpp"
#include "host/studies/analyze.hpp"
#include "host/studies/solve.hpp"
#include "host/theory/theory.hpp"
#include "tests/support/models.hpp"

namespace shoal::testing {

inline Json analysis_of(const Model& model, const Overrides& overrides = {},
                        const std::vector<double>& times = {}) {
  return theory_json(model, Theory(model).findings(resolve_values(model, overrides), times));
}

inline Json analysis_of(const std::string& text, const Overrides& overrides = {},
                        const std::vector<double>& times = {}) {
  return analysis_of(parse_model(text), overrides, times);
}

/// The document of `shoal analyze`.
inline Json analyzed(const Model& model, const RunOptions& options = {}) {
  return analysis_document(model, analyze(model, options)).tree();
}

/// The document of `shoal solve`.
inline Json solved(const Model& model, const Question& question, const RunOptions& options = {}) {
  return solution_document(model, Solver(model, question, options).solve()).tree();
}

/// A model of one population x, with the parameter p, the white noise B and whatever else is given.
inline std::string one_population(const std::string& dx, const std::string& rest = "") {
  return "parameters.p = 1\npopulations.x = 1\nnoise.B.kind = 'wiener'\nequations.dx = '" + dx +
         "'\n" + rest;
}

/// A model of the populations x and y, with the parameter p.
inline std::string two_populations(const std::string& dx, const std::string& dy,
                                   const std::string& rest = "") {
  return one_population(dx, "populations.y = 1\nequations.dy = '" + dy + "'\n" + rest);
}

inline std::string why_left_out(const Json& section, const std::string& field) {
  return section.at("left_out").value(field, "(not left out)");
}

/// Plant, grazer and omnivore with the equilibrium (2, 1, 0.5), under both kinds of switching
/// noise and under white noises of which one is shared.
inline constexpr const char* kFoodWeb = R"toml(
  [parameters]
  scale = 1
  [populations]
  x = 2.5
  y = 0.8
  z = 0.7
  [noise]
  e = { kind = "trichotomous", q = 0.25, tau = 1.5, amplitude = "0.6*scale" }
  f = { kind = "dichotomous", tau = 0.7, amplitude = "0.4*scale" }
  V = { kind = "wiener" }
  W = { kind = "wiener" }
  [equations]
  dx = "x*(2.5 + e - x - 0.4*y - 0.2*z)*dt + 0.3*scale*x*dV"
  dy = "y*(-0.05 + 0.5*x - 0.8*y - 0.3*z)*dt + 0.2*scale*y*dV"
  dz = "z*(-0.3 + f + 0.1*x + 0.4*y - 0.6*z)*dt + 0.25*scale*z*dW"
)toml";

}  // namespace shoal::testing

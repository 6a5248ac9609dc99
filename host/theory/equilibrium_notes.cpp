#include "host/theory/equilibrium_notes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "analysis/laws/demography.hpp"
#include "analysis/laws/symbols.hpp"
#include "host/model/values.hpp"
#include "host/system/translator.hpp"

namespace shoal::theory {

std::vector<std::string> notes_on_equilibria(const Model& original, const MeanField& field) {
  const Model& model = field.model;
  std::vector<std::string> notes;
  const bool is_map = field.source == MeanField::Source::kMap;
  if (field.source == MeanField::Source::kEvents)
    notes.emplace_back(
        "These are the equilibria of the mean field, in which each event acts at its mean rate.");
  if (is_map)
    notes.emplace_back(
        "These are the fixed points of the map, just after the impulses that end a period.");
  if (is_map && has_noise(model))
    notes.emplace_back(
        "They are of its mean field, in which each impulse has its mean result. So a factor "
        "exp(normal(0, s)) counts as exp(s^2/2), and not as 1.");
  if (field.source != MeanField::Source::kEquations && has_noise(model))
    notes.emplace_back(
        has_random_environment(original)
            ? "Random years and catastrophes do not average out in a large population. It may die "
              "out though an equilibrium is stable; its invasion rate tells."
            : "The mean field approximates large populations, for as long as none has died out.");
  if (field.totals.rows() > 0)
    notes.emplace_back(std::ranges::count(random_starts(original), true) > 0
                           ? "Conserved totals and uncertain parameters are held at their typical "
                             "initial values, so the covariances lack their spread."
                           : "Conserved totals keep their initial values, and have no eigenvalue.");
  if (model.run.is_stratonovich)
    notes.emplace_back(
        "These are the equilibria of the equivalent Ito equations, whose drift includes the "
        "Stratonovich correction.");
  std::vector<Expr> drifts;
  drifts.reserve(model.states.size());
  for (const State& state : model.states) drifts.push_back(state.equation->drift);
  const std::vector<bool> is_nonlinear = nonlinear_noises(drifts, model.noises.size());
  std::vector<std::string> names;
  for (std::size_t j = 0; j < model.noises.size(); ++j)
    if (is_nonlinear[j]) names.push_back(model.noises[j].name);
  if (!names.empty())
    notes.push_back(fmt::format(
        "The drift is not linear in {}, and is averaged over that noise. Its equilibria "
        "approximate the mean, the better the faster or weaker the noise is.",
        fmt::join(names, ", ")));
  return notes;
}

}  // namespace shoal::theory

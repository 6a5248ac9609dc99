#include "host/theory/theory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/growth/growth_index.hpp"
#include "analysis/growth/verdict.hpp"
#include "analysis/laws/demography.hpp"
#include "analysis/laws/periodicity.hpp"
#include "analysis/laws/starts.hpp"
#include "analysis/laws/symbols.hpp"
#include "analysis/local/fluctuations.hpp"
#include "analysis/local/local_theory.hpp"
#include "host/support/errors.hpp"
#include "host/support/interrupt.hpp"
#include "host/theory/equilibrium_notes.hpp"
#include "host/theory/equilibrium_quantities.hpp"

namespace shoal {

using theory::Findings;
using theory::LeftOut;
using theory::Prepared;

namespace {

constexpr std::string_view kIndexPrefix = "growth_index.";
constexpr std::string_view kBoundaryPrefix = "boundary_abscissa.";

}  // namespace

struct Theory::Parts {
  explicit Parts(const Model& original)
      : model(original),
        growing(theory::with_fixed_states_as_constants(original)),
        period(original),
        prover(growing),
        local(original) {
    for (std::size_t i = 0; i < model.states.size(); ++i) {
      if (!growing.states[i].is_population) continue;
      indices.emplace_back(i, Prepared<theory::GrowthIndex>(growing, i));
      names.push_back(std::string(kIndexPrefix) + model.states[i].name);
    }
    if (local) {
      of_equilibrium = theory::equilibrium_quantities(model);
      notes = notes_on_equilibria(model, local.get().field());
    }
    for (const auto& quantity : of_equilibrium) names.push_back(quantity.name);
    for (std::size_t k = 0; local && k < indices.size(); ++k)
      names.push_back(std::string(kBoundaryPrefix) + model.states[indices[k].first].name);
  }

  void add_growth(const Values& values, Findings& findings) {
    std::vector<double> by_state(model.states.size(), NAN);
    for (auto& entry : indices) {
      auto index = theory::attempt([&] { return entry.second.get()(growing, values); });
      by_state[entry.first] = index.value.value_or(NAN);
      if (std::isinf(by_state[entry.first]))
        index.reason = "it is minus infinity, as when an impulse removes everything";
      findings.populations.push_back({entry.first, std::move(index)});
    }
    const auto verdicts = prover(growing, values, by_state);
    for (auto& population : findings.populations) population.verdict = verdicts[population.state];
  }

  void add_equilibria(const Values& values, std::span<const double> times, Findings& findings) {
    std::string why_none = "none was found";
    std::vector<theory::Linearization> found;
    try {
      found = local.get()(values);
      findings.has_noise = theory::has_noise(local.get().field().model);
      for (const theory::Linearization& linear : found) {
        check_interrupt();
        const bool is_first = findings.equilibria.empty();
        findings.equilibria.push_back(examine_equilibrium(
            local.get().field(), values, linear,
            {.is_first = is_first, .times = is_first ? times : times.first(0)}));
      }
      if (!local.get().covers_all_faces())
        findings.why_faces_are_skipped = fmt::format(
            "with more than {} populations, only the origin and the faces that lack a single "
            "population are searched",
            theory::EquilibriumSearch::kPopulationsForAllFaces);
    } catch (const LeftOut& reason) {
      why_none = reason.what();
    }
    for (std::size_t k = 0; local && k < indices.size(); ++k)
      findings.boundary_abscissas.push_back(
          theory::attempt([&] { return boundary_abscissa(found, model, indices[k].first); }));
    if (findings.equilibria.empty()) {
      findings.why_no_equilibria = why_none;
    } else {
      findings.notes_on_equilibria = notes;
    }
  }

  Quantity quantity(const Values& values, const std::string& name) {
    const std::size_t position = std::ranges::find(names, name) - names.begin();
    if (position < indices.size()) return {indices[position].second.get()(growing, values)};
    const auto found = local.get()(values);
    if (const std::size_t before = indices.size() + of_equilibrium.size(); position >= before) {
      const std::size_t population = indices.at(position - before).first;
      return {boundary_abscissa(found, model, population),
              theory::has_random_environment(model)
                  ? fmt::format("{} is that of the mean field. A random environment moves the "
                                "threshold, and invasion_rate.{} includes that.",
                                name, model.states[population].name)
                  : ""};
    }
    if (found.empty() || found.front().equilibrium.absent() > 0)
      throw LeftOut("no equilibrium was found at which every population is present");
    const theory::EquilibriumQuantity& wanted = of_equilibrium.at(position - indices.size());
    const theory::EquilibriumFindings equilibrium = examine_equilibrium(
        local.get().field(), values, found.front(), {.is_first = true, .only = wanted.part});
    const theory::Finding<double> number = wanted.read(equilibrium);
    // A singular Jacobian is the root of whatever else is missing.
    if (!number)
      throw LeftOut(equilibrium.stability ? number.reason : equilibrium.stability.reason);
    std::string doubt = number.reason.empty() ? equilibrium.doubt_about_state : number.reason;
    if (doubt.empty() && local.get().field().source != theory::MeanField::Source::kEquations &&
        theory::has_random_environment(model))
      doubt = "it takes random years and catastrophes at their mean effect";
    return {*number,
            doubt.empty() ? "" : fmt::format("{} is only an approximation, and {}.", name, doubt)};
  }

  /// Whether the quantity is defined at the model's own values.
  bool has_by_default(const std::string& name) {
    try {
      return !std::isnan(quantity(resolve_values(model), name).value);
    } catch (const LeftOut&) {
      return false;
    } catch (const InputError&) {
      return false;
    }
  }

  Model model;
  Model growing;  ///< As growth indices and verdicts see it.
  theory::ModelPeriod period;
  std::vector<std::pair<std::size_t, Prepared<theory::GrowthIndex>>> indices;  ///< With the state.
  theory::VerdictProver prover;
  Prepared<theory::LocalTheory> local;
  std::vector<theory::EquilibriumQuantity> of_equilibrium;
  std::vector<std::string> notes;  ///< On the equilibria. They depend on the model alone.
  std::vector<std::string> names;  ///< The growth indices come first.
};

Theory::Theory(const Model& model) : parts_(std::make_unique<Parts>(model)) {}
Theory::Theory(const Theory& other) : parts_(std::make_unique<Parts>(*other.parts_)) {}
Theory::~Theory() = default;

Findings Theory::findings(const Values& values, std::span<const double> times) {
  Findings found{.parameters = values.parameters};
  if (const auto period = parts_->period(values); period > 0) found.period = period;
  parts_->add_growth(values, found);
  parts_->add_equilibria(values, times, found);
  return found;
}

const std::vector<std::string>& Theory::quantity_names() const { return parts_->names; }

bool Theory::is_headline(const std::string& name) const {
  const Model& model = parts_->model;
  if (name.starts_with(kIndexPrefix) || name == "spectral_abscissa") return true;
  if (name.starts_with(kBoundaryPrefix))
    return parts_->indices.size() > 1 && parts_->has_by_default(name);
  if (!theory::has_noise(model) || std::ranges::any_of(model.impulses, theory::recurs))
    return false;
  // Where variances are exact, they say more than the growth of moments.
  for (const auto& [coordinates, field] : {std::pair{theory::Coordinates::kFile, "covariance"},
                                           std::pair{theory::Coordinates::kLog, "log_covariance"}})
    if (fluctuations_are_exact(model, coordinates))
      return std::ranges::any_of(model.states, [&, prefix = field](const State& state) {
        return name == fmt::format("{0}.{1}.{1}", prefix, state.name);
      });
  return name.starts_with("moment_growth.");
}

std::vector<double> Theory::quantities(const Findings& findings) const {
  const auto& equilibria = findings.equilibria;
  const bool has_interior = !equilibria.empty() && equilibria.front().absent.empty();
  std::vector<double> values;
  values.reserve(parts_->names.size());
  for (const auto& population : findings.populations)
    values.push_back(population.growth_index.value.value_or(NAN));
  for (const auto& quantity : parts_->of_equilibrium)
    values.push_back(has_interior ? quantity.read(equilibria.front()).value.value_or(NAN) : NAN);
  for (const auto& abscissa : findings.boundary_abscissas)
    values.push_back(abscissa.value.value_or(NAN));
  return values;
}

Theory::Quantity Theory::quantity(const Values& values, const std::string& name) {
  try {
    return parts_->quantity(values, name);
  } catch (const LeftOut& reason) {
    return {NAN, reason.what()};
  }
}

bool Theory::index_decides(const Values& values, const std::string& population) {
  Findings found;
  parts_->add_growth(values, found);
  return std::ranges::any_of(found.populations, [&](const theory::PopulationFindings& one) {
    return parts_->model.states[one.state].name == population &&
           one.verdict.outcome != theory::Verdict::Outcome::kNotDecided;
  });
}

const std::string& Theory::why_no_equilibria() const { return parts_->local.reason(); }

}  // namespace shoal

#include "host/theory/theory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/growth/growth_index.hpp"
#include "analysis/growth/verdict.hpp"
#include "analysis/laws/periodicity.hpp"
#include "analysis/laws/starts.hpp"
#include "analysis/local/fluctuations.hpp"
#include "analysis/local/local_theory.hpp"
#include "host/support/interrupt.hpp"
#include "host/theory/sections.hpp"

namespace shoal {

using theory::Json;
using theory::LeftOut;
using theory::Prepared;
using theory::Section;

namespace {

constexpr std::string_view kIndexPrefix = "growth_index.";
constexpr std::array kOutcomeNames{"not decided", "dies out", "persists"};

double number_at(const Json& object, std::string_view path) {
  const Json& value = theory::value_at(object, path);
  return value.is_number() ? value.get<double>() : NAN;
}

std::vector<std::string> equilibrium_quantities(const Model& model) {
  std::vector<std::string> names;
  names.reserve(model.states.size());
  for (const State& state : model.states) names.push_back("state." + state.name);
  names.insert(names.end(), {"spectral_abscissa", "moment_growth.first", "moment_growth.second"});
  if (!model.noises.empty())
    names.insert(names.end(), {"closure.first.growth", "closure.second.growth"});
  const auto add_covariances = [&](std::string_view field) {
    for (std::size_t i = 0; i < model.states.size(); ++i)
      for (std::size_t j = i; j < model.states.size(); ++j)
        names.push_back(fmt::format("{}.{}.{}", field, model.states[i].name, model.states[j].name));
  };
  add_covariances("covariance");
  if (std::ranges::any_of(model.states, &State::is_population)) {
    for (const State& state : model.states) names.push_back("log_mean." + state.name);
    add_covariances("log_covariance");
  }
  return names;
}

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
    if (local) std::ranges::move(equilibrium_quantities(model), std::back_inserter(names));
  }

  void add_growth(const Values& values, Section& section) {
    section["growth_index"] = Json::object();
    std::vector<double> by_state(model.states.size(), NAN);
    for (std::size_t k = 0; k < indices.size(); ++k) {
      double& index = by_state[indices[k].first];
      section.attempt(names[k], [&] { return index = indices[k].second.get()(growing, values); });
      if (std::isinf(index))
        section.note(names[k], "it is minus infinity, as when an impulse removes everything");
    }
    const auto verdicts = prover(growing, values, by_state);
    section["verdict"] = Json::object();
    for (const auto& [state, index] : indices)
      section["verdict"][model.states[state].name] = {
          {"outcome", kOutcomeNames.at(static_cast<std::size_t>(verdicts[state].outcome))},
          {"reason", verdicts[state].reason}};
  }

  void add_equilibria(const Values& values, std::span<const double> times, Section& section) {
    Json equilibria = Json::array();
    std::string why_none = "none was found";
    try {
      for (const theory::Linearization& linear : local.get()(values)) {
        check_interrupt();
        const bool is_first = equilibria.empty();
        equilibria.push_back(describe_equilibrium(
            model, values, linear,
            {.is_first = is_first, .times = is_first ? times : times.first(0)}));
      }
      if (!local.get().covers_all_faces())
        section.note("boundary",
                     fmt::format("with more than {} populations, only the origin and the faces "
                                 "that lack a single population are searched",
                                 theory::EquilibriumSearch::kPopulationsForAllFaces));
    } catch (const LeftOut& reason) {
      why_none = reason.what();
    }
    if (equilibria.empty()) section.note("equilibria", why_none);
    section["equilibria"] = std::move(equilibria);
  }

  double quantity(const Values& values, const std::string& name) {
    const std::size_t position = std::ranges::find(names, name) - names.begin();
    if (position < indices.size()) return indices[position].second.get()(growing, values);
    const auto found = local.get()(values);
    if (found.empty() || found.front().equilibrium.absent() > 0)
      throw LeftOut("no equilibrium was found at which every population is present");
    const Json described =
        describe_equilibrium(model, values, found.front(), {.is_first = true, .only = name});
    const double value = number_at(described, name);
    if (std::isnan(value) && !described["left_out"].empty())
      throw LeftOut(described["left_out"].front().get<std::string>());
    return value;
  }

  Model model;
  Model growing;  ///< As growth indices and verdicts see it.
  theory::ModelPeriod period;
  std::vector<std::pair<std::size_t, Prepared<theory::GrowthIndex>>> indices;  ///< With the state.
  theory::VerdictProver prover;
  Prepared<theory::LocalTheory> local;
  std::vector<std::string> names;  ///< The growth indices' first.
};

Theory::Theory(const Model& model) : parts_(std::make_unique<Parts>(model)) {}
Theory::Theory(const Theory& other) : parts_(std::make_unique<Parts>(*other.parts_)) {}
Theory::~Theory() = default;

Json Theory::document(const Values& values, std::span<const double> times) {
  Section section;
  section["format"] = 1;
  section["parameters"] = Json::object();
  for (std::size_t i = 0; i < values.parameters.size(); ++i)
    section["parameters"][parts_->model.parameters[i].name] = values.parameters[i];
  const auto period = parts_->period(values);
  section["period"] = period > 0 ? Json(*period) : Json();
  parts_->add_growth(values, section);
  parts_->add_equilibria(values, times, section);
  return std::move(section).finish();
}

const std::vector<std::string>& Theory::quantity_names() const { return parts_->names; }

bool Theory::is_headline(const std::string& name) const {
  const Model& model = parts_->model;
  if (name.starts_with(kIndexPrefix) || name == "spectral_abscissa") return true;
  if (model.noises.empty() && model.wieners.empty()) return false;
  // Where variances are exact, they say more than the growth of moments.
  for (const auto& [coordinates, field] : {std::pair{theory::Coordinates::kFile, "covariance"},
                                           std::pair{theory::Coordinates::kLog, "log_covariance"}})
    if (fluctuations_are_exact(model, coordinates))
      return std::ranges::any_of(model.states, [&, prefix = field](const State& state) {
        return name == fmt::format("{0}.{1}.{1}", prefix, state.name);
      });
  return name.starts_with("moment_growth.");
}

std::vector<double> Theory::quantities(const Json& document) const {
  const Json& equilibria = document["equilibria"];
  const bool has_interior = !equilibria.empty() && equilibria.front()["absent"].empty();
  std::vector<double> values;
  for (const std::string& name : parts_->names) {
    if (name.starts_with(kIndexPrefix)) {
      values.push_back(number_at(document, name));
    } else {
      values.push_back(has_interior ? number_at(equilibria.front(), name) : NAN);
    }
  }
  return values;
}

Theory::Quantity Theory::quantity(const Values& values, const std::string& name) {
  try {
    return {parts_->quantity(values, name)};
  } catch (const LeftOut& reason) {
    return {NAN, reason.what()};
  }
}

const std::string& Theory::why_no_equilibria() const { return parts_->local.reason(); }

}  // namespace shoal

#include "host/theory/equilibrium_quantities.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace shoal::theory {
namespace {

using PartKind = EquilibriumPart::Kind;

template <class T, class Pick>
Finding<double> number_in(const Finding<T>& finding, const Pick& pick) {
  if (!finding) return {std::nullopt, finding.reason};
  return {std::invoke(pick, *finding)};
}

void add_stationary(const Model& model, std::size_t k, std::vector<EquilibriumQuantity>& all) {
  const auto add = [&](const std::string& name, auto pick) {
    all.push_back(
        {kCoordinatePrefixes.at(k) + name, {PartKind::kStationary, k}, [=](const auto& found) {
           Finding<double> number = number_in(found.stationary.at(k), pick);
           if (number && !found.stationary_is_exact.at(k))
             number.reason = found.doubt_about_stationary;
           return number;
         }});
  };
  const std::vector<State>& states = model.states;
  // In the model's own coordinates, "state" stands for the mean.
  for (std::size_t i = 0; k > 0 && i < states.size(); ++i)
    add("mean." + states[i].name, [=](const auto& law) { return law.mean[i]; });
  for (std::size_t i = 0; i < states.size(); ++i)
    for (std::size_t j = i; j < states.size(); ++j)
      add(fmt::format("covariance.{}.{}", states[i].name, states[j].name),
          [=](const auto& law) { return law.covariance[i][j]; });
}

}  // namespace

std::vector<EquilibriumQuantity> equilibrium_quantities(const Model& model) {
  std::vector<EquilibriumQuantity> all;
  all.reserve(model.states.size());
  for (std::size_t i = 0; i < model.states.size(); ++i)
    all.push_back({"state." + model.states[i].name, {}, [=](const auto& found) {
                     return Finding<double>{found.state[i]};
                   }});
  all.push_back({"spectral_abscissa", {}, [](const auto& found) {
                   return number_in(found.stability, &Stability::spectral_abscissa);
                 }});
  for (std::size_t k = 0; k < kOrderNames.size(); ++k)
    all.push_back({fmt::format("moment_growth.{}", kOrderNames.at(k)),
                   {PartKind::kMomentGrowth, k},
                   [=](const auto& found) { return found.moment_growth.at(k); }});
  for (std::size_t k = 0; !model.noises.empty() && k < kOrderNames.size(); ++k)
    all.push_back(
        {fmt::format("closure.{}.growth", kOrderNames.at(k)),
         {PartKind::kClosure, k},
         [=](const auto& found) { return number_in(found.closure.at(k), &Closure::growth); }});
  add_stationary(model, 0, all);
  if (std::ranges::any_of(model.states, &State::is_population)) add_stationary(model, 1, all);
  return all;
}

double boundary_abscissa(std::span<const Linearization> equilibria, const Model& model,
                         std::size_t population) {
  const std::string& name = model.states[population].name;
  std::optional<double> least;
  for (const Linearization& linear : equilibria) {
    if (linear.equilibrium.roles[population] != Role::kAbsent) continue;
    if (linear.equilibrium.degenerate)
      throw LeftOut(fmt::format(
          "the equilibria without {0} are not single points; invasion_rate.{0} tells whether it "
          "can invade",
          name));
    const auto rate = attempt([&] { return linear.spectrum().front().real(); });
    if (rate) least = std::min(least.value_or(*rate), *rate);
  }
  if (!least) throw LeftOut(fmt::format("no regular equilibrium was found without {}", name));
  return *least;
}

}  // namespace shoal::theory

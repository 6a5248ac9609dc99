#include "analysis/laws/noise_law.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/laws/symbols.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal::theory {
namespace {

std::vector<std::size_t> reachable_values(const Chain& whole) {
  std::vector<std::size_t> reached;
  for (std::size_t i = 0; i < whole.start.size(); ++i)
    if (whole.start[i] > 0) reached.push_back(i);
  for (std::size_t next = 0; next < reached.size(); ++next)
    for (std::size_t to = 0; to < whole.values.size(); ++to)
      if (whole.rates[reached[next]][to] > 0 && std::ranges::count(reached, to) == 0)
        reached.push_back(to);
  return reached;
}

Chain reachable_part(const Chain& whole) {
  const std::vector<std::size_t> reached = reachable_values(whole);
  Chain part;
  for (const std::size_t from : reached) {
    part.values.push_back(whole.values[from]);
    part.start.push_back(whole.start[from]);
    std::vector<double>& row = part.rates.emplace_back();
    for (const std::size_t to : reached) row.push_back(whole.rates[from][to]);
  }
  return part;
}

}  // namespace

Regimes regimes_of(const ColouredNoise& noise, const Values& values) {
  Chain chain = reachable_part(resolve_chain(noise, values));
  auto stationary = chain.stationary();
  if (!stationary)
    throw LeftOut("chance decides in which set of values the noise " + noise.name + " ends up");
  const double mean =
      std::inner_product(chain.values.begin(), chain.values.end(), stationary->begin(), 0.0);
  return {std::move(chain), *std::move(stationary), mean};
}

std::vector<NoiseCovariance> noise_covariances(std::span<const ColouredNoise> noises,
                                               std::span<const DriverCorrelation> correlations,
                                               const Values& values) {
  std::vector<NoiseCovariance> covariances;
  for (const auto& [first, second, rho] : correlations) {
    const ColouredNoise& a = noises[first];
    const ColouredNoise& b = noises[second];
    // Noises with different correlation times are less correlated than their Wiener processes.
    const Expr likeness = 2 * sqrt(a.tau * b.tau) / (a.tau + b.tau);
    covariances.push_back({first, second, values(rho * likeness * sqrt(a.variance * b.variance))});
  }
  return covariances;
}

Expr at_mean_noise(const Model& model, const Expr& e) {
  if (!e.uses(Kind::kNoise)) return e;
  return substitute(e, [&](const Expr& symbol) {
    if (!symbol.is_symbol(Kind::kNoise)) return symbol;
    const ColouredNoise& noise = model.noises[symbol.index()];
    return noise.is_chain()
               ? Expr::symbol(Kind::kParameter, model.parameters.size() + symbol.index())
               : noise.mean;
  });
}

Expr stationary_probability(const Model& model, std::size_t noise, std::size_t value) {
  std::size_t index = model.parameters.size() + model.noises.size() + value;
  for (std::size_t j = 0; j < noise; ++j) index += model.noises[j].values.size();
  return Expr::symbol(Kind::kParameter, index);
}

Values with_noise_laws(const Model& model, Values values) {
  std::vector<double> probabilities;
  for (const ColouredNoise& noise : model.noises) {
    values.parameters.push_back(NAN);
    if (!noise.is_chain()) continue;
    const Regimes regimes = regimes_of(noise, values);
    values.parameters.back() = regimes.mean;
    const std::size_t first = probabilities.size();
    probabilities.resize(first + noise.values.size());
    const std::vector<std::size_t> reached = reachable_values(resolve_chain(noise, values));
    for (std::size_t k = 0; k < reached.size(); ++k)
      probabilities[first + reached[k]] = regimes.stationary[k];
  }
  values.parameters.insert(values.parameters.end(), probabilities.begin(), probabilities.end());
  return values;
}

}  // namespace shoal::theory

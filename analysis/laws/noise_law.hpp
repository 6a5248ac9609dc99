#pragma once

#include <span>
#include <vector>

#include "host/model/chain.hpp"

// The stationary laws of the coloured noises, where the model does not state them outright.

namespace shoal::theory {

/// A Markov noise, cut down to the values that it can reach from its start.
struct Regimes {
  Chain chain;
  std::vector<double> stationary;
  double mean = 0;
};

/// Throws LeftOut if the chain can end up in more than one closed set of values.
Regimes regimes_of(const ColouredNoise& noise, const Values& values);

/// The stationary covariance of two different Ornstein-Uhlenbeck noises.
struct NoiseCovariance {
  std::size_t first = 0;
  std::size_t second = 0;
  double value = 0;
};

std::vector<NoiseCovariance> noise_covariances(std::span<const ColouredNoise> noises,
                                               std::span<const DriverCorrelation> correlations,
                                               const Values& values);

/// The expression with every coloured noise at its mean. A chain's mean has no short formula, so
/// it becomes a further parameter, which with_noise_laws supplies.
Expr at_mean_noise(const Model& model, const Expr& e);

/// The further parameter for the stationary probability of one of a chain's values.
Expr stationary_probability(const Model& model, std::size_t noise, std::size_t value);

/// The values with all those further parameters after the model's own. Throws LeftOut as
/// regimes_of does.
Values with_noise_laws(const Model& model, Values values);

}  // namespace shoal::theory

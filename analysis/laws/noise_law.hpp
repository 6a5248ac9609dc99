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
/// it becomes a further parameter, which with_chain_means supplies.
Expr at_mean_noise(const Model& model, const Expr& e);

/// Throws LeftOut as regimes_of does.
Values with_chain_means(const Model& model, Values values);

/// A Markov noise that `e` compares or rounds, if there is one. Its values are then mere labels,
/// and `e` at their mean says nothing.
const ColouredNoise* chain_used_as_label(const Model& model, const Expr& e);

}  // namespace shoal::theory

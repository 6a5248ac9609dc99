#pragma once

#include <optional>
#include <vector>

#include "host/model/values.hpp"

namespace shoal {

/// A Markov noise with its expressions evaluated.
struct Chain {
  std::vector<double> values;
  std::vector<std::vector<double>> rates;  ///< [from][to], with zeros on the diagonal.
  std::vector<double> start;               ///< The probability of each value at t_start.

  double exit_rate(std::size_t from) const;
  /// The stationary law; none if the chain can end up in more than one closed set of values.
  std::optional<std::vector<double>> stationary() const;
};

/// Refuses a matrix that is no generator, and a start that is not defined.
Chain resolve_chain(const ColouredNoise& noise, const Values& values);

/// How fast a coloured noise of any kind changes: 1/tau, or for a chain the fastest rate of
/// switching that it can sustain.
double switching_rate(const ColouredNoise& noise, const Values& values);

}  // namespace shoal

#pragma once

#include <boost/math/tools/roots.hpp>

#include "tests/support/statistics.hpp"

// The closed form for examples/grizzly.toml.

namespace shoal::testing {

inline double grizzly_risk(double threshold, double years = 100) {
  return passage_probability(0.02134, 0.01305, std::log(99 / threshold), years);
}

inline double grizzly_threshold(double risk) {
  const auto excess = [&](double threshold) { return grizzly_risk(threshold) - risk; };
  return boost::math::tools::bisect(excess, 1e-3, 98.0,
                                    boost::math::tools::eps_tolerance<double>(40))
      .first;
}

}  // namespace shoal::testing

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/model/place.hpp"

namespace shoal {

/// What the rest of Shoal must know about a law of coloured noise. Code that needs a law's own
/// formulas switches over the laws instead, with no default, so that a new law cannot be missed.
struct NoiseTraits {
  /// The noise moves continuously, driven by two normals in each step, and may be correlated with
  /// other noises.
  bool diffuses = false;
  /// The noise stays constant between jumps, which come after exponential waits.
  bool switches = false;
  /// The noise's values and rates are listed one by one, and it has no single `tau`.
  bool is_chain = false;
};

struct ColouredNoise {
  enum class Law {
    kOrnsteinUhlenbeck,
    /// Redrawn at rate 1/tau from -amplitude, 0, amplitude with weights q, 1 - 2q, q.
    /// Dichotomous noise is the case q = 1/2.
    kSwitching,
    kMarkov,
  };
  std::string name;
  Law law = Law::kOrnsteinUhlenbeck;
  Expr tau;       ///< tau, variance and mean are 0 for a Markov chain; see resolve_chain.
  Expr variance;  ///< The variance of the stationary law.
  Expr mean;
  std::optional<Expr> initial;  ///< Without one, the noise starts from its stationary law.
  Expr q;
  Expr amplitude;
  std::vector<Expr> values;  ///< The values that a Markov chain takes.
  std::vector<Expr> rates;   ///< The chain's generator, row after row.
  Place place;

  NoiseTraits traits() const {
    switch (law) {
      case Law::kOrnsteinUhlenbeck: return {.diffuses = true};
      case Law::kSwitching: return {.switches = true};
      case Law::kMarkov: return {.switches = true, .is_chain = true};
    }
    return {};
  }
  bool diffuses() const { return traits().diffuses; }
  bool switches() const { return traits().switches; }
  bool is_chain() const { return traits().is_chain; }
};

/// The correlation of the Wiener processes that drive two diffusing noises.
struct DriverCorrelation {
  std::size_t first = 0;
  std::size_t second = 0;
  Expr rho;
};

}  // namespace shoal

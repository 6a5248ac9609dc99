#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/model/values.hpp"

namespace shoal::theory {

/// The long-run mean of an expression over the coloured noises and over time or, for an impulse,
/// over its firings, while the states stand still.
class LongRunMean {
 public:
  /// `impulse` is the recurring one that the expression belongs to, if any.
  LongRunMean(const Model& model, const Expr& e, const Impulse* impulse = nullptr);

  /// Throws LeftOut if the expression does not repeat, or its mean cannot be found.
  double operator()(const Values& values, std::span<const double> states);

 private:
  /// A summand. Each is averaged on its own, so that they need no common period.
  struct Part {
    Tape weight;
    Tape value;
    Tape branches;
    bool smooth = true;
    Tape periods;
    Tape trends;
    std::vector<std::size_t> noises;  ///< Those that enter other than linearly.
  };
  class Averager;

  std::vector<ColouredNoise> noises_;
  Kind clock_;
  std::optional<Expr> given_period_;  ///< In units of the clock.
  std::vector<Part> parts_;
};

}  // namespace shoal::theory

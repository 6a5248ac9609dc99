#pragma once

#include <optional>
#include <vector>

#include "host/model/values.hpp"

namespace shoal::theory {

/// A term of an expression as it is in the long run, ready to be averaged. Each is averaged on its
/// own, so that they need no common period. Draws are read in the forms of draw_mean.hpp.
struct Summand {
  struct Variate {
    std::size_t index;
    Draw::Law law;
    Tape arguments;
    bool is_read_as_logarithm;
  };

  Tape weight;
  Tape value;
  std::optional<Tape> rate;  ///< Of the impulse, if it has one.
  bool rate_uses_states = false;
  Tape branches;
  bool smooth = true;
  Tape periods;
  Tape trends;
  // What enters linearly has been replaced by its mean, and is not listed.
  std::vector<std::size_t> noises;
  /// Counts with a fixed law. Summing over them last lets each have its own jumps in time.
  std::vector<Variate> outer_draws;
  std::vector<Variate> inner_draws;
};

/// What the long run of an impulse, or without one of an equation, is measured in.
inline Kind clock_of(const Impulse* impulse) {
  return impulse && impulse->every ? Kind::kCounter : Kind::kTime;
}

/// Throws LeftOut if the expression has no long run.
std::vector<Summand> summands_of(const Model& model, const Expr& e, const Impulse* impulse);

}  // namespace shoal::theory

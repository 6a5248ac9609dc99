#pragma once

#include <optional>
#include <vector>

#include "host/model/values.hpp"

namespace shoal::theory {

/// A term of an expression in its long-run form, ready to be averaged. Terms are averaged
/// separately, so that they need no common period. Draws are read in the forms of draw_mean.hpp.
struct Summand {
  struct Variate {
    std::size_t index;
    Draw::Law law;
    Tape arguments;
    bool is_read_as_logarithm;
  };

  Tape weight;
  Tape value;
  std::optional<Tape> rate;  ///< The impulse's firing rate, if it has one.
  bool rate_uses_states = false;
  Tape branches;
  bool smooth = true;
  Tape periods;
  Tape trends;
  // The noises to average over. Those that enter linearly have been replaced by their means.
  std::vector<std::size_t> noises;
  /// The count draws whose law is fixed. They are the outermost sum, so that the jumps in time can
  /// be located separately for each count.
  std::vector<Variate> outer_draws;
  std::vector<Variate> inner_draws;
};

/// The clock for long-run means: the firing counter for an impulse by `every`, and otherwise time.
inline Kind clock_of(const Impulse* impulse) {
  return impulse && impulse->every ? Kind::kCounter : Kind::kTime;
}

/// Throws LeftOut if the expression has no long run.
std::vector<Summand> summands_of(const Model& model, const Expr& e, const Impulse* impulse);

}  // namespace shoal::theory

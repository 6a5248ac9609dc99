#pragma once

#include "kernels/random/counts.hpp"
#include "kernels/random/normals.hpp"
#include "kernels/vocabulary.hpp"

// The random draws in impulses and initial values. `draw` is a draw's index in the model. Draws are
// addressed by the number of the firing, and so are the same at any dt.

namespace shoal::kernels {

SHOAL_INLINE Block words_for(const FiringContext& context, U32 draw, U32 attempt = 0) {
  return philox(context.stream, context.firings, upper_address(Purpose::kDraw, attempt, draw));
}

SHOAL_ROUTINE Doubles draw_uniform(const FiringContext& context, U32 draw) {
  return uniform<double>(words_for(context, draw)[0]);
}

SHOAL_ROUTINE Doubles draw_normal(const FiringContext& context, U32 draw) {
  return first_normal<double>(words_for(context, draw));
}

SHOAL_INLINE Doubles draw_poisson(const FiringContext& context, U32 draw, const Doubles& mean) {
  return each_lane([](double m, double normal) { return poisson_quantile(m, normal); },
                   select(context.active, mean, Doubles(0)), draw_normal(context, draw));
}

SHOAL_INLINE Doubles draw_binomial(const FiringContext& context, U32 draw, const Doubles& trials,
                                   const Doubles& chance) {
  return each_lane(
      [](double n, double p, double normal) { return binomial_quantile(n, p, normal); },
      select(context.active, trials, Doubles(0)), chance, draw_normal(context, draw));
}

/// The logarithm of a gamma variate, by Marsaglia and Tsang's rejection (ACM TOMS 26, 2000) for
/// shape + 1 and a power of a uniform. It uses every second attempt address from `first_attempt`
/// on, so that a beta draw's two variates share none.
SHOAL_ROUTINE Doubles draw_log_gamma(const FiringContext& context, U32 draw, U32 first_attempt,
                                     const Doubles& shape) {
  // Over 95% of attempts succeed.
  constexpr U32 kAttempts = 64;
  const Doubles d = shape + 2.0 / 3;
  Doubles result = kNotANumber;
  Mask<double> open = context.active && shape < kInfinity;
  for (U32 attempt = first_attempt; attempt < kAttempts && any(open); attempt += 2) {
    const Block words = words_for(context, draw, attempt);
    const Doubles normal = first_normal<double>(words);
    const Doubles root = 1 + normal / sqrt(9 * d);
    const Doubles cube = root * root * root;
    const Doubles log_cube = log(cube);
    const Mask<double> accepted =
        open && log(uniform<double>(words[2])) < normal * normal / 2 + d * (1 - cube + log_cube);
    result = select(accepted, log(d) + log_cube + log(uniform<double>(words[3])) / shape, result);
    open = open && !accepted;
  }
  return result;
}

SHOAL_INLINE Doubles draw_beta(const FiringContext& context, U32 draw, const Doubles& a,
                               const Doubles& b) {
  return 1 / (1 + exp(draw_log_gamma(context, draw, 1, b) - draw_log_gamma(context, draw, 0, a)));
}

}  // namespace shoal::kernels

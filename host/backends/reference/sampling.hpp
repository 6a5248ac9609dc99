#pragma once

#include <span>

#include "host/backends/reference/stream.hpp"
#include "host/model/model.hpp"

namespace shoal::reference {

/// Samples the model's draw number `draw`, after `firings` earlier firings. Poisson and binomial
/// counts invert Boost.Math's distribution functions.
double sample(Draw::Law law, std::span<const double> arguments, const Stream& stream,
              std::uint32_t draw, std::uint32_t firings);

}  // namespace shoal::reference

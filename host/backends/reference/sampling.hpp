#pragma once

#include <span>

#include "host/backends/reference/stream.hpp"
#include "host/system/system.hpp"

namespace shoal::reference {

/// Samples a draw of the firing, after `firings` earlier firings. Poisson and binomial
/// counts invert Boost.Math's distribution functions.
double sample(const Firing& firing, std::size_t draw, std::span<const double> arguments,
              const Stream& stream, std::uint32_t firings);

}  // namespace shoal::reference

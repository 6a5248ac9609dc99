#pragma once

#include <optional>
#include <span>

#include "host/ensemble/accuracy/pilot.hpp"

namespace shoal {

/// The statistic whose bias is furthest beyond what is harmless.
struct Excess {
  const Comparison::Quantity* quantity;
  std::size_t time;
  double sampling_error;
  double advised_step;
};

/// A bias counts if, beyond the pilot's own doubt, it is more than `errors` standard errors of an
/// ensemble of that many paths, and more than 1e-4 of the statistic's size.
std::optional<Excess> find_excess(const Comparison& comparison, std::uint64_t paths, double errors);

/// Gives each result its estimate, or the reason why it has none, and warns of a bias that matters.
void estimate_bias(Pilot& pilot, std::span<const Experiment> experiments,
                   std::span<Result> results);

}  // namespace shoal

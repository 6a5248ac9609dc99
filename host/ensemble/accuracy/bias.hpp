#pragma once

#include <optional>
#include <span>

#include "host/ensemble/accuracy/step_choice.hpp"

namespace shoal {

inline constexpr std::uint64_t kMostPilotPaths = 16384;

/// The statistic whose bias is furthest beyond what is harmless.
struct Excess {
  const Comparison::Quantity* quantity;
  std::size_t time;
  double sampling_error;
  double advised_step;
  double ratio;  ///< Of the bias to what is allowed.
};

/// A bias is harmless up to two standard errors of the run, or a tiny share of the statistic.
struct Standard {
  double margin = 1;  ///< The share of that at which a bias is an excess.
  double false_alarm_rate = 1e-3;
  bool ignores_variances = false;
};

struct Assessment {
  std::optional<Excess> excess;  ///< Beyond the pilot's own doubt.
  bool is_resolved = true;       ///< Every bias is harmless, also with that doubt added.
};

/// For a run of that many paths.
Assessment assess(const Model& model, const Comparison& comparison, std::uint64_t paths,
                  const Standard& standard = {});

std::string warning_of(const Excess& excess, const Comparison& comparison, const Result& result);

/// Gives each result its estimate and its status, or the reason why it has none, and warns of a
/// bias that matters. The last comparison of a search serves as the estimate.
void estimate_bias(Pilot& pilot, std::span<const Experiment> experiments,
                   std::span<const Choice> choices, std::span<Result> results);

}  // namespace shoal

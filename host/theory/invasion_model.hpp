#pragma once

#include "analysis/growth/invading_group.hpp"
#include "host/theory/invasion_window.hpp"

namespace shoal::theory {

/// A model in which a group is held at a vanishing density, and its growth is gathered. The
/// members' states become their shares of the group, and the residents go on without them.
struct InvasionModel {
  /// A pilot aims at a relative accuracy, which a sum near 0 cannot reach. So the gathered trend
  /// starts from this offset, and so does the growth if the parameter kGrowthOffset is set to it.
  static constexpr double kOffset = 1000;
  static constexpr const char* kGrowthOffset = "growth offset";

  Model model;
  /// The state that gathers the group's log growth. At the window's end it is the mean rate times
  /// the window's length.
  std::size_t growth = 0;
  /// The same for the change of the rate across a tapered window.
  std::size_t trend = 0;
  /// The same for the change of the mean logarithm of a group's shares. That falls for as long as
  /// the members drift apart. A single population has none.
  std::optional<std::size_t> evenness;
  bool depends_on_states = false;  ///< Otherwise the rate needs no time to settle.

  /// The values that move the window. The run's end follows them.
  static Overrides values_for(const Window& window);
};

struct InvasionSetting {
  Group group;
  Group absent;  ///< These start at 0.
  Window window;
  /// Whether growth has a floor, so that a group that is wiped out does not fail its paths.
  bool survives_ruin = false;
};

/// Throws LeftOut if the group has no per-capita growth at low density.
InvasionModel invasion_model(const Model& model, const Values& values,
                             const InvasionSetting& setting);

}  // namespace shoal::theory

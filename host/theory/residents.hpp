#pragma once

#include "analysis/growth/invading_group.hpp"
#include "analysis/laws/low_density.hpp"
#include "host/theory/invasion_window.hpp"

// What becomes of the other states while a group is held at a vanishing density.

namespace shoal::theory {

inline constexpr double kInvaderDensity = kLowDensities[1].density;

/// The expression with the group at that density. The state of each member of a larger group then
/// stands for its share.
Expr at_invader_density(const Group& group, const Expr& e);

/// Tries expressions at the initial state, less the group, to see whether they have a limit.
class LimitProbe {
 public:
  LimitProbe(const Model& model, const Values& values, Group vanishing, const Window& window);

  /// Notes a resident that is no more common than the group.
  void add_vanishing(std::size_t state) { vanishing_.push_back(state); }

  bool has_limit(const Expr& e) const;
  bool tends_to_minus_infinity(const Expr& e) const;
  bool is_ever_positive(const Expr& e) const;

 private:
  double at(const Expr& e, const LowDensity& low_density, double share) const;

  const Model& model_;
  Values values_;
  Window window_;
  Group vanishing_;
};

/// Takes the group out of the residents' equations and impulses. A resident that cannot live
/// without it, like a predator whose capacity is its prey, is taken out as well, since its equation
/// would be infinitely stiff.
void isolate_residents(const Group& group, LimitProbe& probe, Model& derived);

/// Gives the group's initial part of each conserved total to residents, since that total must not
/// shrink when the group is taken out. Those on which the group's growth depends come first, so
/// the infected return to the susceptible and not to the recovered.
void hand_totals_to_residents(const Model& original, const Values& values, const Group& group,
                              Model& derived);

}  // namespace shoal::theory

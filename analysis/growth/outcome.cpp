#include "analysis/growth/outcome.hpp"

#include <algorithm>

#include "analysis/numerics/left_out.hpp"

namespace shoal::theory {
namespace {

bool holds(Community community, unsigned species) { return (community >> species & 1U) != 0; }

/// In a cycle each of the three can be invaded by one of the others, and not by the third.
bool cycle_repels(const InvasionOracle& rate) {
  Interval gain{1, 1};
  Interval loss{1, 1};
  for (unsigned resident = 0; resident < kMostSpecies; ++resident) {
    for (unsigned invader = 0; invader < kMostSpecies; ++invader) {
      if (invader == resident) continue;
      const auto [low, high] = rate(invader, 1U << resident);
      if (low > 0) {
        gain = {gain.low * low, gain.high * high};
      } else {
        loss = {loss.low * -high, loss.high * -low};
      }
    }
  }
  if (gain.low <= loss.high && loss.low <= gain.high)
    throw LeftOut(
        "the three displace each other in a cycle, and their rates do not tell whether it repels");
  return gain.low > loss.high;
}

InvasionOutcome outcome_within(Community all, const InvasionOracle& rate) {
  std::vector<Community> boundary;
  for (Community part = 0; part < all; ++part)
    if ((part & ~all) == 0 &&
        outcome_within(part, rate).kind == InvasionOutcome::Kind::kCoexistence)
      boundary.push_back(part);

  InvasionOutcome outcome;
  std::ranges::copy_if(boundary, std::back_inserter(outcome.ends), [&](Community residents) {
    for (unsigned species = 0; species < kMostSpecies; ++species)
      if (holds(all & ~residents, species) && rate(species, residents).low > 0) return false;
    return true;
  });
  if (outcome.ends.size() > 1) {
    outcome.kind = InvasionOutcome::Kind::kPriorityEffect;
  } else if (outcome.ends.size() == 1) {
    outcome.kind = outcome.ends[0] == 0 ? InvasionOutcome::Kind::kExtinction
                                        : InvasionOutcome::Kind::kExclusion;
  } else if (all == 0b111 && boundary == std::vector<Community>{0, 1, 2, 4} &&
             !cycle_repels(rate)) {
    outcome.kind = InvasionOutcome::Kind::kCycle;
  } else {
    outcome.ends = {all};
  }
  return outcome;
}

}  // namespace

InvasionOutcome outcome_among(unsigned species, const InvasionOracle& rate) {
  return outcome_within((1U << species) - 1, rate);
}

}  // namespace shoal::theory

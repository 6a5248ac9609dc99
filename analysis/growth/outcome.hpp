#pragma once

#include <functional>
#include <vector>

#include "analysis/numerics/intervals.hpp"

// What becomes of up to three species, by their invasion rates. They coexist if each community on
// the boundary can be invaded, and if a cycle among such communities repels (Schreiber, Benaim and
// Atchade, Journal of Mathematical Biology 62, 2011).

namespace shoal::theory {

/// A set of species, with one bit for each.
using Community = unsigned;
inline constexpr unsigned kMostSpecies = 3;

struct InvasionOutcome {
  enum class Kind {
    kCoexistence,
    kExclusion,       ///< One community cannot be invaded, and the other species are lost.
    kPriorityEffect,  ///< Several cannot be invaded.
    kExtinction,      ///< Only the empty one cannot be invaded.
    kCycle,           ///< Each of three species displaces another, ever more slowly.
  };
  Kind kind = Kind::kCoexistence;
  std::vector<Community> ends;  ///< The communities that may remain.
};

/// The rate at which a species invades a community, as an interval that does not hold 0. It is
/// asked only of communities that persist by themselves, and may throw LeftOut.
using InvasionOracle = std::function<Interval(unsigned species, Community residents)>;

/// Throws LeftOut if the intervals are too wide to decide.
InvasionOutcome outcome_among(unsigned species, const InvasionOracle& rate);

}  // namespace shoal::theory

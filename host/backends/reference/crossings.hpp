#pragma once

#include <vector>

#include "host/backends/reference/scheme.hpp"
#include "host/backends/reference/triggers.hpp"

namespace shoal::reference {

/// A stretch whose change is known, but that has not been taken yet. Path::now has the time and
/// the noises of its end.
struct Proposal {
  Path& path;
  const Point& point;
  Stretch& stretch;
  std::vector<double>& change;
};

/// Ends stretches where the condition of an impulse turns true.
class Crossings {
 public:
  explicit Crossings(const System& system);

  /// Both functions return whether they have shortened the stretch.
  bool stop_at_trigger_barrier(const Proposal& proposal, const Domain& domain, Scheme& scheme);
  static bool stop_at_condition(const Proposal& proposal, const Domain& domain, Triggers& triggers);

 private:
  struct WatchedBarrier {
    std::size_t trigger;
    Level level;
    Tape loadings;
  };
  std::vector<WatchedBarrier> trigger_barriers_;
};

}  // namespace shoal::reference

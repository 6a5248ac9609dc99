#pragma once

#include <vector>

#include "analysis/growth/outcome.hpp"
#include "host/studies/invasion.hpp"

namespace shoal {

/// The outcome that invasion rates imply, with the rates that it rests on.
struct CommunityOutcome {
  struct Rate {
    unsigned invader = 0;
    theory::Community residents = 0;
    double mean = 0;
    Interval interval;
  };

  /// The groups that can be absent. The other populations are fed from outside or by these.
  std::vector<theory::Group> species;
  theory::InvasionOutcome outcome;
  std::vector<Rate> rates;
  bool is_of_mean_field = false;
};

/// `rates` are those of the findings' populations, each among all the others. Throws LeftOut.
CommunityOutcome community_outcome(const Model& model, const Values& values,
                                   const theory::Findings& findings,
                                   const theory::InvasionRates& rates, const RunOptions& options);

}  // namespace shoal

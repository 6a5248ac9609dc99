#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/studies/community.hpp"
#include "host/theory/findings.hpp"

namespace shoal {

/// The simulated invasion rates, and how they were taken.
struct InvasionRun {
  std::uint64_t paths = 0;
  std::uint64_t seed = 0;
  double dt = 0;  ///< The shortest that any population's simulation took.
  theory::Window window;
  theory::InvasionRates rates;
};

struct Analysis {
  theory::Findings theory;
  /// It has neither a value nor a reason if the model has no populations.
  theory::Finding<InvasionRun> invasion;
  /// It has neither unless there are invasion rates, and several populations.
  theory::Finding<CommunityOutcome> outcome;
  std::vector<std::string> warnings;

  /// The invasion rate of the theory's k-th population, or null.
  const theory::InvasionRate* invasion_rate(std::size_t k) const {
    return invasion && invasion->rates[k] ? &*invasion->rates[k] : nullptr;
  }
};

/// The theory, its courses over the saved times, and the simulated invasion rates. With 0 paths
/// nothing is simulated.
Analysis analyze(const Model& model, const RunOptions& options = {});

}  // namespace shoal

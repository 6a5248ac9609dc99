#pragma once

#include <memory>
#include <span>
#include <vector>

#include "host/studies/invasion_rate.hpp"
#include "host/theory/findings.hpp"

namespace shoal::theory {

/// In the order of the theory's populations.
using InvasionRates = std::vector<Finding<InvasionRate>>;

/// Each population's experiment is compiled on its own, which takes seconds.
inline constexpr std::size_t kMostInvaders = 20;

/// Simulates the residents while a group is at a vanishing density. What it compiles at one point
/// of the parameters serves the others.
class Invasions {
 public:
  enum class Rigour {
    kFull,
    kRough,  ///< For signs and maps: at most 1,024 paths, or four digits without noise.
  };

  Invasions(const Model& model, RunOptions options, Rigour rigour = Rigour::kFull);
  ~Invasions();

  /// The paths that a rate takes, given those of a run.
  std::uint64_t paths(std::uint64_t paths_of_a_run) const;

  /// The rate of the population's group. `point` adds to the values that the options set.
  Finding<InvasionRate> rate(const Overrides& point, std::size_t population,
                             const Group& absent = {});
  /// Each group is simulated once.
  InvasionRates rates(const Overrides& point, std::span<const PopulationFindings> populations);

 private:
  InvasionRate simulate(const Overrides& point, std::size_t population, const Group& absent,
                        bool survives_ruin);

  const Model& model_;
  RunOptions options_;
  Rigour rigour_;
  System system_;  ///< The model's own, which plans the run.
  std::vector<std::unique_ptr<CompiledInvasion>> compiled_;
};

}  // namespace shoal::theory

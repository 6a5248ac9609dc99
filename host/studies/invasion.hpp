#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/growth/invading_group.hpp"
#include "host/ensemble/result.hpp"
#include "host/ensemble/run_options.hpp"
#include "host/system/system.hpp"
#include "host/theory/findings.hpp"
#include "host/theory/invasion_window.hpp"

namespace shoal::theory {

/// The mean per-capita log growth of a group at low density, among the residents.
struct InvasionRate {
  Group group;
  double mean = 0;
  double standard_error = 0;
  /// These bound the 95% interval; or, without noise, the error that refining has left.
  double low = 0;
  double high = 0;
  Window window;
  double dt = 0;
  bool is_random = true;          ///< Otherwise one path stands for all.
  bool is_of_mean_field = false;  ///< The luck of single individuals was left out.
  double trend = 0;               ///< Its change across the window.
  /// Whether the rate stays the same across the window. Missing if that could not be checked.
  std::optional<bool> is_settled;
  /// Nothing in it is random, and neither a longer run nor a shorter step changes it.
  bool is_converged = false;
  Bias bias;
  /// The step's bias in the rate itself, and the standard error of that; NaN if it is unchecked.
  double step_bias = NAN;
  double step_bias_error = NAN;
  std::vector<std::string> warnings;
};

/// In the order of the theory's populations.
using InvasionRates = std::vector<Finding<InvasionRate>>;

/// Each population's experiment is compiled on its own, which takes seconds.
inline constexpr std::size_t kMostInvaders = 20;

class CompiledInvasion;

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

#include "host/ensemble/accuracy/fast_noise.hpp"

#include <set>

#include "host/expression/rewrite.hpp"
#include "host/model/chain.hpp"

namespace shoal {
namespace {

using Indices = std::set<std::size_t>;

void add(const std::vector<std::size_t>& found, Indices& all) {
  all.insert(found.begin(), found.end());
}

/// Adds the noises that enter linearly into the drifts of the coordinates in an expression.
void add_drivers(const System& system, const Expr& e, Indices& all) {
  for (const std::size_t state : indices_in(e, Kind::kCoordinate))
    add(indices_in(system.coordinates[state].drift, Kind::kNoiseMean), all);
}

}  // namespace

double SampledNoise::longest_step(const System& system, const Values& values) const {
  return 1 / ((enters_nonlinearly ? 4 : 1) * switching_rate(system.noises[noise], values));
}

std::vector<SampledNoise> sampled_noises(const System& system) {
  if (system.noises.empty()) return {};
  Indices nonlinear;
  Indices unbridged;
  Indices watched;
  for (const Accumulator& accumulator : system.accumulators) {
    add(indices_in(accumulator.argument, Kind::kNoise), nonlinear);
    if (accumulator.bridged_state()) add_drivers(system, accumulator.argument, watched);
  }
  for (const Firing& firing : system.impulses) {
    add(indices_in(firing.signal, Kind::kNoise), nonlinear);
    if (firing.trigger == Firing::Trigger::kCondition)
      add_drivers(system, firing.signal, unbridged);
  }
  for (const Wall& wall : system.walls)
    add_drivers(system, Expr::symbol(Kind::kCoordinate, wall.state), unbridged);
  for (const Condition& condition : system.conditions) {
    add(indices_in(condition.rest, Kind::kNoise), unbridged);
    for (const Barrier& barrier : condition.barriers)
      add_drivers(system, barrier.gap.value_or(Expr::symbol(Kind::kCoordinate, barrier.state)),
                  watched);
  }

  std::vector<SampledNoise> sampled;
  for (std::size_t i = 0; i < system.noises.size(); ++i) {
    const bool is_chain = system.noises[i].is_chain();
    const bool is_nonlinear = system.pointwise[i] || nonlinear.contains(i);
    if (!system.cuts_steps(i) &&
        (is_nonlinear || unbridged.contains(i) || (is_chain && watched.contains(i))))
      sampled.push_back({i, is_nonlinear});
  }
  return sampled;
}

}  // namespace shoal

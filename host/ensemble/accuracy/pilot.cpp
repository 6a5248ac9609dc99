#include "host/ensemble/accuracy/pilot.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "host/expression/rewrite.hpp"
#include "host/support/stopwatch.hpp"

namespace shoal {
namespace {

/// What is evaluated at steps, beside the equations.
std::vector<Expr> watched_expressions(const System& system) {
  std::vector<Expr> all;
  all.reserve(system.impulses.size());
  for (const Firing& firing : system.impulses) all.push_back(firing.signal);
  for (const Accumulator& accumulator : system.accumulators) all.push_back(accumulator.argument);
  for (const Condition& condition : system.conditions) {
    all.push_back(condition.rest);
    for (const Barrier& barrier : condition.barriers) all.push_back(barrier.level);
  }
  return all;
}

}  // namespace

std::vector<Comparison> Pilot::compare(std::span<const Experiment> experiments,
                                       std::uint64_t paths) {
  const Stopwatch stopwatch;
  std::vector<Comparison> comparisons = executor_.compare(experiments, paths);
  seconds_ += stopwatch.seconds();
  return comparisons;
}

std::uint64_t Pilot::most_paths(const Experiment& experiment) const {
  constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 28;
  constexpr std::uint64_t kBytesOfAList = 48;
  const std::uint64_t times = std::min(kMostComparedTimes, experiment.schedule.saved_times.size());
  return std::bit_floor(kMostBytes / (kBytesOfAList + sizeof(double) * times) /
                        runner_.system().save_rows().failed_at());
}

double Pilot::expected_seconds(Experiment experiment) {
  const std::uint64_t paths = experiment.paths;
  const std::uint64_t batch = runner_.points_per_batch(1) * kernels::kChunkPaths;
  experiment.paths = std::clamp<std::uint64_t>(paths / 16, 1, 8 * batch);
  experiment.keep = 0;
  const Stopwatch stopwatch;
  runner_.run({&experiment, 1});
  seconds_ += stopwatch.seconds();
  return stopwatch.seconds() * static_cast<double>(paths) /
         static_cast<double>(experiment.paths * executor_.hands());
}

bool Pilot::is_exact() const {
  const System& system = runner_.system();
  const auto changes_within_steps = [&](const Expr& node) {
    return node.is_symbol(Kind::kTime) || node.is_symbol(Kind::kRunning) ||
           (node.is_symbol(Kind::kNoise) && !system.cuts_steps(node.index()));
  };
  return std::ranges::none_of(system.coordinates, &Coordinate::moves) &&
         std::ranges::none_of(system.noises, &ColouredNoise::is_ou) &&
         std::ranges::none_of(nodes_of(watched_expressions(system)), changes_within_steps);
}

bool Pilot::is_deterministic() const {
  const System& system = runner_.system();
  return system.wieners == 0 && system.noises.empty() && system.start.draws.empty() &&
         std::ranges::none_of(system.impulses, [](const Firing& firing) {
           return firing.trigger == Firing::Trigger::kRate || !firing.draws.empty();
         });
}

bool Pilot::reads_dt() const {
  const System& system = runner_.system();
  std::vector<Expr> all = watched_expressions(system);
  all.insert(all.end(), system.series.begin(), system.series.end());
  for (const Firing& firing : system.impulses) {
    for (const Jump& jump : firing.jumps) all.push_back(jump.coordinate);
    for (const Draw& draw : firing.draws)
      std::ranges::copy(draw.arguments, std::back_inserter(all));
  }
  return std::ranges::any_of(all, [](const Expr& e) { return e.uses(Kind::kDt); });
}

Experiment Pilot::with_step(const Experiment& experiment, double dt) const {
  return shoal::with_step(model_, runner_.system(), experiment, dt);
}

}  // namespace shoal

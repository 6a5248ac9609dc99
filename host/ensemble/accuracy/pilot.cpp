#include "host/ensemble/accuracy/pilot.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "host/ensemble/accuracy/contrast.hpp"
#include "host/ensemble/noise_tables.hpp"
#include "host/expression/rewrite.hpp"
#include "host/support/stopwatch.hpp"

namespace shoal {
namespace {

using kernels::Action;
using kernels::Segment;

constexpr std::size_t kMostTimes = 10;

/// The same steps with few saves, for that many paths, all kept.
Experiment sample_of(Experiment experiment, std::uint64_t paths) {
  const Schedule whole = experiment.schedule;
  Schedule& schedule =
      experiment.schedule = {.steps = whole.steps, .longest_step = whole.longest_step};
  const std::size_t last = whole.saved_times.size() - 1;
  const std::size_t stride = std::max<std::size_t>(1, (last + kMostTimes - 1) / kMostTimes);
  std::size_t save = 0;
  for (const Segment& segment : whole.segments) {
    if (segment.action == Action::kSave) {
      const std::size_t index = save++;
      if ((last - index) % stride != 0 || (index == 0 && last > 0)) continue;
      schedule.saved_times.push_back(whole.saved_times[index]);
    }
    schedule.append(segment);
  }
  experiment.paths = experiment.keep = paths;
  return experiment;
}

Experiment halved(const System& system, Experiment experiment) {
  Schedule& schedule = experiment.schedule;
  for (Segment& segment : schedule.segments) {
    schedule.rows += segment.steps;
    segment.steps *= 2;
    segment.first_step *= 2;
    segment.step_length /= 2;
  }
  experiment.noise_tables = make_noise_tables(system, experiment.values, schedule);
  return experiment;
}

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

Bias Comparison::bias() const {
  Bias result{.paths = paths, .time = time};
  for (const Quantity& quantity : quantities) {
    BiasCurve& curve = result.curves.emplace_back(BiasCurve{quantity.statistic, quantity.name});
    for (const Contrast& contrast : quantity.at) {
      curve.bias.push_back(contrast.bias);
      curve.error.push_back(contrast.error);
    }
  }
  return result;
}

std::vector<Comparison> Pilot::compare(std::span<const Experiment> experiments,
                                       std::uint64_t paths) {
  const Stopwatch stopwatch;
  const System& system = runner_.system();
  std::vector<Experiment> coarse;
  std::vector<Experiment> fine;
  for (const Experiment& experiment : experiments)
    fine.push_back(halved(system, coarse.emplace_back(sample_of(experiment, paths))));
  const std::vector<Tally> as_run = runner_.run(coarse);
  if (!refined_) {
    System variant = system;
    variant.variant = Variant::kRefined;
    refined_ = runner_.sibling(std::move(variant), Precision::kDouble);
  }
  const std::vector<Tally> refined = refined_->run(fine);

  std::vector<Comparison> comparisons(experiments.size());
  runner_.workers().for_each(comparisons.size(), [&](std::size_t i) {
    comparisons[i] = contrast(model_, system, coarse[i], as_run[i], refined[i]);
  });
  seconds_ += stopwatch.seconds();
  return comparisons;
}

std::uint64_t Pilot::most_paths(const Experiment& experiment) const {
  constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 28;
  constexpr std::uint64_t kBytesOfAList = 48;
  const std::uint64_t times = std::min(kMostTimes, experiment.schedule.saved_times.size());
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
  return stopwatch.seconds() * static_cast<double>(paths) / static_cast<double>(experiment.paths);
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

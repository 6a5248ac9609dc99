#include "host/ensemble/accuracy/tolerance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/intervals.hpp"
#include "host/ensemble/accuracy/step_choice.hpp"

namespace shoal {
namespace {

using Statistic = BiasCurve::Statistic;

constexpr double kMostPathSteps = 1e13;
constexpr double kMostSteps = 1e6;
constexpr std::uint64_t kFewestPaths = 1024;
constexpr double kFewestSteps = 100;
constexpr double kShareOfBias = 0.5;

/// The largest standard deviation of one path's outcome that the count leaves plausible.
double spread_of_chance(double probability, std::uint64_t paths) {
  const auto [low, high] =
      binomial_interval(std::llround(probability * static_cast<double>(paths)), paths);
  const double nearest_to_half = std::clamp(0.5, low, high);
  return std::sqrt(nearest_to_half * (1 - nearest_to_half));
}

}  // namespace

void check_tolerance(const Model& model, const RunOptions& options) {
  const double tolerance = options.tolerance.value_or(0);
  const Place place{.key = "--tolerance"};
  if (!(tolerance > 0 && tolerance < 1))
    place.refuse(fmt::format("the value {} is out of range", tolerance),
                 "It is a share above 0 and below 1: 0.01 for 1%.");
  if (options.paths)
    place.refuse("a tolerance chooses the number of paths", "Leave out --paths or --tolerance.");
  if (!options.rare.empty())
    place.refuse("a tolerance is absolute for probabilities, which says nothing of a rare one",
                 "With --rare, raise --paths until the interval is narrow enough.");
  if (tolerance < 1e-6 && options.backend != BackendChoice::kReference &&
      options.precision.value_or(model.run.precision) == Precision::kSingle)
    place.refuse("single precision cannot promise less than 1e-6", "Add --precision double.");
}

Tolerance::Tolerance(Pilot& pilot, const RunOptions& options)
    : pilot_(pilot), options_(options), tolerance_(options.tolerance.value_or(0)) {}

void Tolerance::set_goals(const Comparison& comparison) {
  bias_ = comparison.bias();
  goals_.clear();
  for (const Comparison::Quantity& quantity : comparison.quantities) {
    if (quantity.statistic == Statistic::kVariance) continue;
    Contrast end = quantity.at.back();
    if (quantity.statistic == Statistic::kProbability && !pilot_.is_deterministic()) {
      // That no pair differed does not show that none would.
      if (!pilot_.is_exact())
        end.error = std::max(end.error, 1 / static_cast<double>(comparison.paths));
      end.spread = spread_of_chance(end.value, comparison.paths);
    }
    // What is 0 or undefined on every path asks for nothing.
    const double allowed = end.size > 0 ? tolerance_ * end.size : kernels::kInfinity;
    const auto share = [&](double x) { return std::isnan(x) ? 0 : std::abs(x) / allowed; };
    goals_.push_back(
        {fmt::format("{} of '{}'", name_of(quantity.statistic), excerpt(quantity.name)),
         quantity.order, share(end.bias), share(2 * end.error), share(end.spread),
         share(quantity.at.back().spread)});
  }
}

double Tolerance::shortening() const {
  double share = 1;
  for (const Goal& goal : goals_)
    if (goal.bias_bound() > kShareOfBias && goal.bias - goal.doubt > kShareOfBias / 2)
      share = std::min(
          share, std::clamp(std::pow(kShareOfBias / 2 / goal.bias, 1 / goal.order), 0.1, 0.5));
  return share;
}

double Tolerance::paths_needed(const std::vector<Goal>& goals) {
  const double errors = two_sided_normal_bound(0.05 / static_cast<double>(goals.size()));
  double paths = kFewestPaths;
  for (const Goal& goal : goals)
    paths = std::max(
        paths, std::pow(errors * goal.spread / (1 - std::min(goal.bias_bound(), kShareOfBias)), 2));
  return std::ceil(paths);
}

void Tolerance::check_caps(double paths, double steps) const {
  if (steps > kMostSteps)
    throw RunError(
        fmt::format("a tolerance of {} would need more than the cap of {:.0e} steps. The bias "
                    "falls too slowly, or comes from rounding. Loosen it, try --precision double, "
                    "or give --dt and --paths instead.",
                    tolerance_, kMostSteps));
  if (paths * steps > kMostPathSteps)
    throw RunError(fmt::format(
        "a tolerance of {} would need about {:.2g} paths of {:.0f} steps, which passes the cap of "
        "{:.0e} path-steps. Loosen it, or give --dt and --paths instead.",
        tolerance_, paths, steps, kMostPathSteps));
}

void Tolerance::settle(Experiment& experiment, double paths) const {
  const auto steps = static_cast<double>(experiment.schedule.steps);
  check_caps(paths, steps);
  // The margin spares most runs a second attempt.
  const double unit = std::pow(10, std::floor(std::log10(paths)) - 1);
  experiment.paths = static_cast<std::uint64_t>(std::ceil(1.1 * paths / unit) * unit);
  experiment.keep = std::min(experiment.keep, experiment.paths);
  if (options_.announce)
    options_.announce(
        fmt::format("A tolerance of {} needs dt = {} and {} paths, which will take about {}.",
                    tolerance_, experiment.timeline.dt, experiment.paths,
                    duration_text(pilot_.expected_seconds(experiment))));
}

Experiment Tolerance::plan(const Experiment& given) {
  const double span = given.timeline.end - given.timeline.start;
  const bool keeps_dt = pilot_.reads_dt();
  Experiment trial = given;
  trial.final_only = true;
  double dt = given.has_own_dt || keeps_dt ? given.timeline.dt : span / kFewestSteps;
  if (!keeps_dt) dt = pilot_.forcing().resolving_step(given, dt, span / kMostSteps / 2);
  StabilitySearch stability;
  for (std::uint64_t paths = kFewestPaths;;) {
    check_caps(0, span / dt);
    trial = pilot_.with_step(trial, dt);
    const Comparison comparison = pilot_.compare({&trial, 1}, paths).front();
    set_goals(comparison);
    if (keeps_dt) break;
    if (const auto next = stability.next_step(comparison)) {
      dt = *next;
      continue;
    }
    const double needed = paths_needed(goals_);
    // More paths may yet lower the bound on a probability's spread.
    std::vector<Goal> hopeful = goals_;
    for (Goal& goal : hopeful) goal.spread = goal.observed_spread;
    check_caps(paths_needed(hopeful), static_cast<double>(trial.schedule.steps));
    if (const double share = shortening(); share < 1) {
      dt = round_step_down(comparison.step * share);
      continue;
    }
    const bool known = std::ranges::max(goals_, {}, &Goal::bias_bound).bias_bound() <= kShareOfBias;
    if (known || 4 * static_cast<double>(paths) > needed || 4 * paths > pilot_.most_paths(trial))
      break;
    paths *= 4;
  }
  Experiment experiment = pilot_.with_step(given, dt);
  settle(experiment, paths_needed(goals_));
  return experiment;
}

bool Tolerance::is_met(Result& result, Experiment& experiment) const {
  std::vector<Goal> goals = goals_;
  auto goal = goals.begin();
  for (const SeriesResult& series : result.series) {
    const double deviation = std::sqrt(series.variance.back());
    const double share = deviation / std::max(std::abs(series.mean.back()), deviation);
    goal++->spread = std::isnan(share) ? 0 : share / tolerance_;
  }
  for (const ExtinctionResult& extinction : result.extinction)
    if (!pilot_.is_deterministic())
      goal++->spread =
          spread_of_chance(extinction.probability.back(), result.run.paths) / tolerance_;
  if (const double needed = paths_needed(goals); needed > static_cast<double>(experiment.paths)) {
    settle(experiment, needed);
    return false;
  }

  result.run.tolerance = tolerance_;
  result.bias = bias_;
  const Goal& worst = *std::ranges::max_element(goals, {}, &Goal::bias_bound);
  if (worst.bias - worst.doubt > kShareOfBias || worst.bias_bound() > 2)
    result.warnings.push_back(fmt::format(
        "The tolerance is not assured for the {}: the pilot could only bound its bias by {:.2g} "
        "times the tolerance. Compare with a run at a smaller --dt.",
        worst.name, worst.bias_bound()));
  return true;
}

}  // namespace shoal

#include "host/ensemble/accuracy/step_choice.hpp"

#include <algorithm>

#include "host/ensemble/accuracy/bias.hpp"

namespace shoal {
namespace {

constexpr std::uint64_t kPaths = 256;
constexpr double kMostSteps = 200'000;
/// Enough for progress to show.
constexpr double kStepsOfAnExactModel = 100;

double shortest_step(const Timeline& timeline) {
  return std::max((timeline.end - timeline.start) / kMostSteps, 100 * timeline.tolerance());
}

struct Search {
  Experiment* experiment;
  StabilitySearch stability;

  /// Returns whether the experiment needs another pilot.
  bool take(const Pilot& pilot, const Comparison& comparison) {
    const Timeline& timeline = experiment->timeline;
    const double shortest = shortest_step(timeline);
    std::optional<double> next = stability.next_step(comparison);
    if (!next) {
      const auto excess = find_excess(comparison, experiment->paths, 1);
      if (!excess || timeline.dt <= shortest) return false;
      next = std::max(excess->advised_step, round_step_down(comparison.step / 10));
    }
    *experiment = pilot.with_step(*experiment, std::max(*next, shortest));
    return true;
  }
};

}  // namespace

std::optional<double> StabilitySearch::next_step(const Comparison& comparison) {
  constexpr int kMostTries = 3;
  if (settled_ || comparison.failed == 0) return std::nullopt;
  if (tries_ == 0) {
    first_step_ = comparison.step;
    first_failures_ = comparison.failed;
  }
  if (tries_++ < kMostTries) return round_step_down(comparison.step / 5);
  settled_ = true;
  if (2 * comparison.failed <= first_failures_) return std::nullopt;
  return first_step_;
}

void choose_steps(Pilot& pilot, std::span<Experiment> experiments) {
  if (experiments.front().has_own_dt || pilot.reads_dt()) return;
  std::vector<Search> open;
  for (Experiment& experiment : experiments) {
    const double span = experiment.timeline.end - experiment.timeline.start;
    if (pilot.is_exact()) {
      experiment = pilot.with_step(experiment, span / kStepsOfAnExactModel);
    } else {
      const Timeline& timeline = experiment.timeline;
      experiment = pilot.with_step(
          experiment,
          pilot.forcing().resolving_step(experiment, timeline.dt, shortest_step(timeline)));
      open.push_back({&experiment});
    }
  }
  while (!open.empty()) {
    std::vector<Experiment> trials;
    trials.reserve(open.size());
    for (const Search& search : open) trials.push_back(*search.experiment);
    const std::vector<Comparison> comparisons = pilot.compare(trials, kPaths);
    std::vector<Search> still_open;
    for (std::size_t i = 0; i < open.size(); ++i)
      if (open[i].take(pilot, comparisons[i])) still_open.push_back(open[i]);
    open = std::move(still_open);
  }
}

}  // namespace shoal

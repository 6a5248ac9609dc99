#include "host/ensemble/splitting/scores.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "host/ensemble/splitting/survey.hpp"

namespace shoal {
namespace {

using kernels::Score;

constexpr std::uint64_t kFewestStages = 64;
/// Bounds the survey's memory.
constexpr std::uint64_t kMostFeatureStages = 16384;
constexpr std::uint64_t kMostStages = 2048;
/// The limit on Survey::forgetting. A path must move only a little in one stage, so that it is
/// resampled at the levels on its way instead of jumping past them.
constexpr double kForgottenInAStage = 0.1;

static_assert(kMostStages < 1U << kernels::kMostOutlooks);

/// Pairs of a value and a weight.
using Weighted = std::vector<std::pair<double, double>>;

kernels::Levels levels_of(Weighted sample) {
  // A level that only a few particles have reached says little about its probability.
  constexpr std::size_t kFewestBelow = 8;
  std::erase_if(sample, [](const auto& one) { return !(one.second > 0) || std::isnan(one.first); });
  std::ranges::sort(sample);
  Weighted tail;
  double below = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    below += sample[i].second;
    const bool last_of_equals = i + 1 == sample.size() || sample[i + 1].first != sample[i].first;
    if (last_of_equals && i + 1 >= kFewestBelow) tail.emplace_back(sample[i].first, below);
  }
  kernels::Levels levels;
  for (double probability = 0.5; levels.count < kernels::kMostLevels; probability /= 2) {
    while (!tail.empty() && tail.back().second > probability) tail.pop_back();
    if (tail.empty()) break;
    levels.thresholds[levels.count++] = tail.back().first;
  }
  return levels;
}

void place_levels(CompiledSystem& compiled, Particles& particles, Score& score) {
  const std::vector<double> weights = particles.read(Particles::Weight::kLiving);
  const std::vector<double> values = compiled.engine().read(0, score.features, weights.size());
  std::array<Weighted, kernels::kClosenesses> samples;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    std::array<double, kernels::kClosenesses> closenesses{};
    score.measure(&values[i], weights.size(), closenesses.data());
    for (std::size_t d = 0; d < closenesses.size(); ++d)
      samples[d].emplace_back(closenesses[d], weights[i]);
  }
  compiled.thread_pool().for_each(
      samples.size(), [&](std::size_t d) { score.levels[d] = levels_of(std::move(samples[d])); });
}

/// Returns the trial run's own estimate of the probability.
double trial_run(CompiledSystem& compiled, std::uint32_t condition, std::uint32_t particles,
                 Scores& scores) {
  double probability = 0;
  run_stages(compiled.engine(), scores.stages, {Phase::kTrialRun, condition, particles},
             [&](const Stop& stop, std::size_t stage, Particles& all) -> const Score* {
               if (&stop == &scores.stages.stops.back()) {
                 const std::vector<double> extinct = all.read(Particles::Weight::kExtinct);
                 probability = std::accumulate(extinct.begin(), extinct.end(), 0.0);
               }
               if (!stop.ends_stage) return nullptr;
               place_levels(compiled, all, scores.by_stage[stage]);
               return &scores.by_stage[stage];
             });
  return probability;
}

}  // namespace

Scores learn_scores(CompiledSystem& compiled, const Experiment& experiment,
                    std::uint32_t condition) {
  const auto particles =
      static_cast<std::uint32_t>(std::clamp<std::uint64_t>(2 * experiment.paths, 512, 16384));
  const std::uint32_t surveyed = std::min(particles, 2048U);
  Scores scores{Stages(experiment, kFewestStages)};
  Survey survey(compiled, scores.stages, condition, surveyed);
  const std::uint64_t most_stages =
      std::min({kMostStages, kMostFeatureStages / compiled.system().series.size(),
                experiment.schedule.steps});
  for (std::uint64_t stages = kFewestStages;
       stages < most_stages && survey.forgetting() > kForgottenInAStage;) {
    stages = std::min(most_stages, 2 * stages);
    scores.stages = Stages(experiment, stages);
    survey = Survey(compiled, scores.stages, condition, surveyed);
  }
  scores.by_stage.resize(scores.stages.boundaries);
  compiled.thread_pool().for_each(scores.by_stage.size(), [&](std::size_t stage) {
    scores.by_stage[stage] = survey.forecasts(stage);
  });

  // Levels far rarer than the answer would draw particles away for little gain.
  constexpr double kLevelsBeyond = 6;
  const double depth = kLevelsBeyond - std::log2(trial_run(compiled, condition, particles, scores));
  for (Score& score : scores.by_stage)
    for (kernels::Levels& levels : score.levels)
      levels.count = static_cast<std::uint64_t>(std::min(static_cast<double>(levels.count), depth));
  return scores;
}

}  // namespace shoal

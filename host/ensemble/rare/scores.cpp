#include "host/ensemble/rare/scores.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/regression.hpp"

namespace shoal {
namespace {

using kernels::Score;

constexpr std::uint64_t kFewestStages = 64;
/// Bounds the survey's memory.
constexpr std::uint64_t kMostFeatureStages = 16384;
constexpr std::uint64_t kMostStages = 2048;
/// A path should move only a little in one stage, or the levels could not hand it on.
constexpr double kForgottenInAStage = 0.1;

/// The features of plain paths at the end of each stage, and at t_end.
class Survey {
 public:
  Survey(Runner& runner, const Stages& stages, std::uint32_t condition, std::uint32_t paths)
      : paths_(paths) {
    const std::uint32_t features = runner.system().save_rows().series;
    run_stages(runner.engine(), stages, {Phase::kSurvey, condition, paths},
               [&](const Stop& stop, std::size_t /*stage*/, Particles& /*particles*/) {
                 if (stop.ends_stage || &stop == &stages.stops.back()) {
                   const std::vector<double> values = runner.engine().read(0, features, paths);
                   features_.emplace_back(values.begin(), values.end());
                   const auto [mean, deviation] = spread_of(distances(features_.size() - 1));
                   safety_.push_back(deviation > 0 ? mean / deviation : kernels::kInfinity);
                 }
                 return nullptr;
               });
  }

  /// The share of the distance's variance that a typical stage adds anew.
  double forgetting() const {
    std::vector<double> shares{0};
    for (std::size_t stage = 0; stage + 1 < features_.size(); ++stage) {
      const double deviation = spread_of(distances(stage + 1)).deviation;
      if (deviation > 0)
        shares.push_back(std::pow(
            Regression(distances(stage), paths_).fit(distances(stage + 1)).error / deviation, 2));
    }
    std::ranges::sort(shares);
    return shares[shares.size() / 2];
  }

  /// Looks ahead by 1, 2 to 3, 4 to 7 stages and so on, in each range to its least safe time.
  Score forecasts(std::size_t stage) const {
    const Regression regression(features_[stage], paths_);
    Score score{.features = static_cast<std::uint32_t>(regression.centres().size())};
    std::ranges::copy(regression.centres(), score.centres);
    for (std::size_t ahead = 1; stage + ahead < safety_.size(); ahead *= 2) {
      const auto range = std::span(safety_)
                             .subspan(stage + ahead)
                             .first(std::min(ahead, safety_.size() - stage - ahead));
      const Regression::Fit fit = regression.fit(
          distances(stage + ahead + (std::ranges::min_element(range) - range.begin())));
      if (!(fit.error > 0)) continue;
      const std::uint32_t k = score.forecast_count++;
      score.intercepts[k] = fit.mean / fit.error;
      for (std::size_t i = 0; i < fit.slopes.size(); ++i)
        score.slopes[k][i] = fit.slopes[i] / fit.error;
    }
    return score;
  }

 private:
  std::span<const float> distances(std::size_t stage) const {
    return std::span(features_[stage]).first(paths_);
  }

  std::size_t paths_;
  std::vector<std::vector<float>> features_;  ///< [stage][feature][path]
  std::vector<double> safety_;                ///< The mean distance, in standard deviations.
};

static_assert(kMostStages < 1U << kernels::kMostForecasts);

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

void place_levels(Runner& runner, Particles& particles, Score& score) {
  const std::vector<double> weights = particles.read(Particles::Weight::kLiving);
  const std::vector<double> values = runner.engine().read(0, score.features, weights.size());
  runner.workers().for_each(2, [&](std::size_t by_outlook) {
    Weighted sample;
    sample.reserve(weights.size());
    for (std::size_t i = 0; i < weights.size(); ++i)
      sample.emplace_back(by_outlook ? score.outlook(&values[i], weights.size()) : values[i],
                          weights[i]);
    (by_outlook ? score.by_outlook : score.by_distance) = levels_of(std::move(sample));
  });
}

/// Returns the scout's own estimate of the probability.
double scout(Runner& runner, std::uint32_t condition, std::uint32_t particles, Scores& scores) {
  double probability = 0;
  run_stages(runner.engine(), scores.stages, {Phase::kScout, condition, particles},
             [&](const Stop& stop, std::size_t stage, Particles& all) -> const Score* {
               if (&stop == &scores.stages.stops.back()) {
                 const std::vector<double> extinct = all.read(Particles::Weight::kExtinct);
                 probability = std::accumulate(extinct.begin(), extinct.end(), 0.0);
               }
               if (!stop.ends_stage) return nullptr;
               place_levels(runner, all, scores.by_stage[stage]);
               return &scores.by_stage[stage];
             });
  return probability;
}

}  // namespace

Scores learn_scores(Runner& runner, const Experiment& experiment, std::uint32_t condition) {
  const auto particles =
      static_cast<std::uint32_t>(std::clamp<std::uint64_t>(2 * experiment.paths, 512, 16384));
  const std::uint32_t surveyed = std::min(particles, 2048U);
  Scores scores{Stages(experiment, kFewestStages)};
  Survey survey(runner, scores.stages, condition, surveyed);
  const std::uint64_t most_stages = std::min(
      {kMostStages, kMostFeatureStages / runner.system().series.size(), experiment.schedule.steps});
  for (std::uint64_t stages = kFewestStages;
       stages < most_stages && survey.forgetting() > kForgottenInAStage;) {
    stages = std::min(most_stages, 2 * stages);
    scores.stages = Stages(experiment, stages);
    survey = Survey(runner, scores.stages, condition, surveyed);
  }
  scores.by_stage.resize(scores.stages.boundaries);
  runner.workers().for_each(scores.by_stage.size(), [&](std::size_t stage) {
    scores.by_stage[stage] = survey.forecasts(stage);
  });

  // Levels far rarer than the answer would draw particles away for little gain.
  constexpr double kLevelsBeyond = 8;
  const double depth = kLevelsBeyond - std::log2(scout(runner, condition, particles, scores));
  for (Score& score : scores.by_stage)
    for (kernels::Levels* levels : {&score.by_distance, &score.by_outlook})
      levels->count =
          static_cast<std::uint64_t>(std::min(static_cast<double>(levels->count), depth));
  return scores;
}

}  // namespace shoal

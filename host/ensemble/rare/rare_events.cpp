#include "host/ensemble/rare/rare_events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/intervals.hpp"
#include "host/ensemble/rare/scores.hpp"
#include "host/support/stopwatch.hpp"
#include "host/system/splitting.hpp"

namespace shoal {
namespace {

constexpr std::uint32_t kRepeats = 20;
constexpr std::uint64_t kFewestParticles = 100;
/// All repeats together must be numbered within 32 bits.
constexpr std::uint64_t kMostParticles = 100'000'000;
/// Where the repeats' standard deviation is more of their mean than this, a few of them carry the
/// estimate, and they cannot tell what the others have missed.
constexpr double kLargestVariation = 0.8;

/// The weights that have died out and failed, as [saved time][repeat].
struct Harvest {
  std::vector<std::vector<double>> extinct;
  std::vector<std::vector<double>> unknown;
};

void append_sums(const std::vector<double>& weights, std::size_t particles,
                 std::vector<double>& sums) {
  for (std::span rest(weights); !rest.empty(); rest = rest.subspan(particles))
    sums.push_back(std::accumulate(rest.begin(), rest.first(particles).end(), 0.0));
}

Harvest run_repeats(Runner& runner, const Scores& scores, Flock flock, std::size_t times,
                    const std::function<void(double)>& progress) {
  Harvest harvest{std::vector<std::vector<double>>(times), std::vector<std::vector<double>>(times)};
  const auto together = static_cast<std::uint32_t>(runner.points_per_batch(flock.particles));
  for (; flock.first_repeat < kRepeats; flock.first_repeat += flock.repeats) {
    flock.repeats = std::min(together, kRepeats - flock.first_repeat);
    std::size_t time = 0;
    const auto visit = [&](const Stop& stop, std::size_t stage, Particles& particles) {
      if (stop.reports) {
        append_sums(particles.read(Particles::Weight::kExtinct), flock.particles,
                    harvest.extinct[time]);
        append_sums(particles.read(Particles::Weight::kUnknown), flock.particles,
                    harvest.unknown[time++]);
      }
      const double share = static_cast<double>(stage) / static_cast<double>(scores.by_stage.size());
      if (progress) progress((flock.first_repeat + share * flock.repeats) / kRepeats);
      return stop.ends_stage ? &scores.by_stage[stage] : nullptr;
    };
    run_stages(runner.engine(), scores.stages, flock, visit);
  }
  return harvest;
}

/// The curve never falls, so a time that is not resolved lies between its resolved neighbours.
/// After the last of those, the plain run's bound remains.
void fill_curve(const Harvest& harvest, std::uint64_t particles, ExtinctionResult& curve) {
  // Repeats in which every particle dies out agree, but do not show that all paths would.
  const std::uint64_t trials = kRepeats * particles;
  const double surest = binomial_interval(trials, trials).low;
  const std::size_t times = harvest.extinct.size();
  double lowest = 0;
  for (std::size_t time = 0; time < times; ++time) {
    const RepeatedEstimate estimate = estimate_from_repeats(harvest.extinct[time]);
    const bool resolved = estimate.mean > 0 && estimate.variation <= kLargestVariation;
    curve.resolved.push_back(resolved);
    curve.probability[time] = std::min(estimate.mean, 1.0);
    if (resolved) {
      lowest = std::min(estimate.interval.low, surest);
      // A failed path might have died out.
      curve.high[time] = estimate.interval.high + estimate_from_repeats(harvest.unknown[time]).mean;
    }
    curve.low[time] = std::min(lowest, curve.probability[time]);
  }
  for (std::size_t time = times; time-- > 0;) {
    if (!curve.resolved[time] && time + 1 < times)
      curve.high[time] = std::min(curve.high[time], curve.high[time + 1]);
    curve.high[time] = std::clamp(curve.high[time], curve.probability[time], 1.0);
  }
}

std::optional<std::string> doubt_about(const ExtinctionResult& curve, const Harvest& harvest,
                                       std::uint64_t paths) {
  const std::string name = excerpt(curve.name);
  if (curve.probability.back() == 0)
    return fmt::format(
        "Splitting never reached '{}', so it has no estimate. The probability may be 0 or below "
        "about "
        "1e-17. Or it is decided in leaps, by a random start or within a step, which splitting "
        "cannot "
        "divide; more --paths or a smaller --dt may help.",
        name);
  if (!curve.resolved.back())
    return fmt::format(
        "The repeats disagree too much for a trustworthy estimate of '{}', so only bounds are "
        "given. "
        "Use more --paths, and a --dt that lets paths come closer over many steps.",
        name);
  const auto [low, high] = binomial_interval(curve.count.back(), paths, 1 - 1e-4);
  if (curve.high.back() < low || curve.low.back() > high)
    return fmt::format(
        "The estimate of '{}' is not trustworthy: {} of {} plain paths died out, which contradicts "
        "it. Use more --paths, or a plain run.",
        name, curve.count.back(), paths);
  if (estimate_from_repeats(harvest.unknown.back()).mean > curve.probability.back() / 100)
    return fmt::format("Some particles failed on the way to '{}', which raises its upper bound.",
                       name);
  return std::nullopt;
}

/// The repeats cannot tell what follows from an impulse that hardly any of their paths meets. If
/// such an impulse is likelier than the extinction found, its own chance bounds what may be
/// missing.
void allow_for_unmet_impulses(const Model& model, const Experiment& experiment, Result& result,
                              ExtinctionResult& curve) {
  constexpr double kFewFirings = 50;
  constexpr int kProbes = 997;
  const Timeline& timeline = experiment.timeline;
  for (const Impulse& impulse : model.impulses) {
    if (!impulse.rate ||
        !impulse.rate->expr.uses_only({Kind::kParameter, Kind::kState, Kind::kTime}))
      continue;
    Tape rate({&impulse.rate->expr, 1});
    double firings = 0;
    for (int i = 0; i < kProbes; ++i) {
      const double time = std::lerp(timeline.start, timeline.end, (i + 0.5) / kProbes);
      firings += std::max(0.0, rate(experiment.values.bindings()
                                        .bind(Kind::kState, experiment.values.initial)
                                        .bind(Kind::kTime, &time))[0]) *
                 (timeline.end - timeline.start) / kProbes;
    }
    if (firings * kRepeats * static_cast<double>(experiment.paths) >= kFewFirings ||
        firings <= curve.probability.back() / 10)
      continue;
    for (double& high : curve.high) high = std::min(1.0, high + firings);
    result.warnings.push_back(
        fmt::format("The impulse on line {} has a chance of about {:.2g}, too small for the "
                    "particles to meet it "
                    "often. If it brings '{}' about, the estimate lacks up to that much; its upper "
                    "bound allows for this.",
                    impulse.place.line, firings, excerpt(curve.name)));
  }
}

std::uint32_t index_of(const Model& model, const std::string& name) {
  std::vector<std::string> known;
  known.reserve(model.extinctions.size());
  for (const Extinction& extinction : model.extinctions) known.push_back(extinction.name);
  const Place place{.key = "--rare", .text = name};
  if (known.empty())
    place.refuse("the model has no extinction condition",
                 R"(Add one: [extinction] gone = "x <= 1")");
  return position_among(place, known);
}

}  // namespace

RareEvents::RareEvents(const Model& model, const std::string& name, Runner& plain)
    : model_(model), condition_(index_of(model, name)), plain_(plain) {}

void RareEvents::check(const Experiment& experiment) {
  if (experiment.paths < kFewestParticles || experiment.paths > kMostParticles)
    Place{.key = "--rare"}.refuse(fmt::format("a repeat would have {} particles", experiment.paths),
                                  fmt::format("Give --paths from {} to {}; 1e4 is usually enough.",
                                              kFewestParticles, kMostParticles));
}

void RareEvents::estimate(const Experiment& experiment, Result& result,
                          const std::function<void(double)>& progress) {
  if (!runner_)
    runner_ = plain_.sibling(make_splitting_system(model_, plain_.system(), condition_),
                             plain_.precision());
  runner_->engine();
  result.compile_seconds += runner_->compile_seconds();

  const Stopwatch piloting;
  const Scores scores = learn_scores(*runner_, experiment, condition_);
  result.pilot_seconds += piloting.seconds();
  const Stopwatch simulating;
  const Flock flock{.condition = condition_,
                    .particles = static_cast<std::uint32_t>(experiment.paths)};
  const Harvest harvest = run_repeats(*runner_, scores, flock, result.time.size(), progress);
  result.simulate_seconds += simulating.seconds();

  ExtinctionResult& curve = result.extinction[condition_];
  fill_curve(harvest, experiment.paths, curve);
  if (const auto doubt = doubt_about(curve, harvest, experiment.paths))
    result.warnings.push_back(*doubt);
  allow_for_unmet_impulses(model_, experiment, result, curve);
  result.notes.push_back(fmt::format(
      "The estimate of the bias does not reach so rare an event as '{}'. To see whether the step "
      "matters to it, halve --dt.",
      excerpt(curve.name)));
  Splitting& splitting =
      result.splitting.emplace(Splitting{curve.name, kRepeats, scores.by_stage.size()});
  for (const kernels::Score& score : scores.by_stage)
    for (const kernels::Levels& levels : score.levels)
      splitting.levels = std::max<std::uint64_t>(splitting.levels, levels.count);
}

}  // namespace shoal

#include "host/ensemble/splitting/rare_events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/numerics/intervals.hpp"
#include "host/ensemble/mean_time.hpp"
#include "host/options/spelling.hpp"

namespace shoal {
namespace {

constexpr std::uint64_t kFewestParticles = 100;
/// The particles of all repeats together must be numbered within 32 bits.
constexpr std::uint64_t kMostParticles = 100'000'000;
/// The limit on the repeats' standard deviation divided by their mean. Above it a few repeats
/// dominate the estimate, and its interval is unreliable.
constexpr double kLargestVariation = 0.8;

/// The total weights of extinct and of failed particles, as [saved time][repeat].
struct AbsorbedWeights {
  std::vector<std::vector<double>> extinct;
  std::vector<std::vector<double>> unknown;
};

AbsorbedWeights absorbed_weights_of(std::span<const Repeat> repeats, std::size_t times) {
  AbsorbedWeights absorbed{std::vector<std::vector<double>>(times),
                           std::vector<std::vector<double>>(times)};
  for (const Repeat& repeat : repeats)
    for (std::size_t time = 0; time < times; ++time) {
      absorbed.extinct[time].push_back(repeat.extinct.at(time));
      absorbed.unknown[time].push_back(repeat.unknown.at(time));
    }
  return absorbed;
}

/// The curve never falls, so an unresolved time is bounded by its resolved neighbours. After the
/// last resolved time, the plain run's upper bound remains.
void fill_curve(const AbsorbedWeights& absorbed, std::uint64_t particles, ExtinctionResult& curve) {
  // If every particle dies out, the repeats agree and their interval has no width. The binomial
  // bound for that many trials then caps the lower end.
  const std::uint64_t trials = kRepeats * particles;
  const double surest = binomial_interval(trials, trials).low;
  const std::size_t times = absorbed.extinct.size();
  double lowest = 0;
  for (std::size_t time = 0; time < times; ++time) {
    const RepeatedEstimate estimate = estimate_from_repeats(absorbed.extinct[time]);
    const bool resolved = estimate.mean > 0 && estimate.variation <= kLargestVariation;
    curve.resolved.push_back(resolved);
    curve.probability[time] = std::min(estimate.mean, 1.0);
    if (resolved) {
      lowest = std::min(estimate.interval.low, surest);
      // A failed path might have died out.
      curve.high[time] =
          estimate.interval.high + estimate_from_repeats(absorbed.unknown[time]).mean;
    }
    curve.low[time] = std::min(lowest, curve.probability[time]);
  }
  for (std::size_t time = times; time-- > 0;) {
    if (!curve.resolved[time] && time + 1 < times)
      curve.high[time] = std::min(curve.high[time], curve.high[time + 1]);
    curve.high[time] = std::clamp(curve.high[time], curve.probability[time], 1.0);
  }
}

std::optional<std::string> doubt_about(const ExtinctionResult& curve,
                                       const AbsorbedWeights& absorbed, std::uint64_t paths) {
  const std::string name = excerpt(curve.name);
  if (curve.probability.back() == 0)
    return fmt::format(
        "Splitting never reached '{}', so it has no estimate. The probability may be 0 or below "
        "about 1e-17. Or it is decided in leaps, by a random start or within a step, which "
        "splitting cannot divide; more {} or a smaller {} may help.",
        name, option("paths"), option("dt"));
  if (!curve.resolved.back())
    return fmt::format(
        "The repeats disagree too much for a trustworthy estimate of '{}', so only bounds are "
        "given. Use more {}, and a {} that lets paths come closer over many steps.",
        name, option("paths"), option("dt"));
  const auto [low, high] = binomial_interval(curve.count.back(), paths, 1 - 1e-4);
  if (curve.high.back() < low || curve.low.back() > high)
    return fmt::format(
        "The estimate of '{}' is not trustworthy: {} of {} plain paths died out, which contradicts "
        "it. Use more {}, or a plain run.",
        name, curve.count.back(), paths, option("paths"));
  if (estimate_from_repeats(absorbed.unknown.back()).mean > curve.probability.back() / 100)
    return fmt::format("Some particles failed on the way to '{}', which raises its upper bound.",
                       name);
  return std::nullopt;
}

/// Splitting misses the effect of an impulse that hardly any particle meets. Unless the impulse's
/// chance is small beside the estimate, it is added to the upper bound, with a warning.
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
    result.warnings.push_back(fmt::format(
        "The impulse on line {} has a chance of about {:.2g}, too small for the particles to meet "
        "it often. If it brings '{}' about, the estimate lacks up to that much; its upper "
        "bound allows for this.",
        impulse.place.line, firings, excerpt(curve.name)));
  }
}

}  // namespace

std::uint32_t rare_condition(const Model& model, const std::string& name) {
  std::vector<std::string> known;
  known.reserve(model.extinctions.size());
  for (const Extinction& extinction : model.extinctions) known.push_back(extinction.name);
  const Place place = Place::of(option("rare"), name);
  if (known.empty())
    place.refuse("the model has no extinction condition",
                 R"(Add one: [extinction] gone = "x <= 1")");
  return position_among(place, known);
}

void check_particles(const Experiment& experiment) {
  if (experiment.paths < kFewestParticles || experiment.paths > kMostParticles)
    Place::of(option("rare"))
        .refuse(fmt::format("a repeat would have {} particles", experiment.paths),
                Message("Give {} from {} to {}; 1e4 is usually enough.", option("paths"),
                        kFewestParticles, kMostParticles));
}

void estimate_rare_curve(const Model& model, std::uint32_t condition, const Experiment& experiment,
                         std::span<const Repeat> repeats, Result& result) {
  const AbsorbedWeights absorbed = absorbed_weights_of(repeats, result.time.size());
  ExtinctionResult& curve = result.extinction[condition];
  fill_curve(absorbed, experiment.paths, curve);
  if (const auto doubt = doubt_about(curve, absorbed, experiment.paths))
    result.warnings.push_back(*doubt);
  allow_for_unmet_impulses(model, experiment, result, curve);
  if (curve.mean_time.basis == MeanTime::Basis::kLowerBound && curve.resolved.back())
    complete_mean_time(model, experiment, condition, absorbed.extinct, curve);
  result.notes.push_back(fmt::format(
      "The estimate of the bias does not reach so rare an event as '{}'. To see whether the step "
      "matters to it, halve {}.",
      excerpt(curve.name), option("dt")));
  result.splitting = {curve.name, kRepeats, repeats.front().stages, repeats.front().levels};
}

}  // namespace shoal

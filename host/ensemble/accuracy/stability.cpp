#include "host/ensemble/accuracy/stability.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/ensemble/spectrum.hpp"
#include "host/model/limits.hpp"
#include "host/options/spelling.hpp"

namespace shoal {
namespace {

bool matters(const Result& result) {
  constexpr std::uint64_t kHarmlessShare = 1000;
  constexpr std::uint64_t kHarmlessShareOfEvents = 20;
  const std::uint64_t unstable = result.step_problems.unstable;
  const auto may_be_their_work = [&](std::uint64_t events) {
    return events > 0 && unstable * kHarmlessShareOfEvents >= events;
  };
  return unstable * kHarmlessShare >= result.run.paths || may_be_their_work(result.failed_paths) ||
         std::ranges::any_of(result.extinction, [&](const ExtinctionResult& extinction) {
           return may_be_their_work(extinction.count.back());
         });
}

/// Looks for a growing or oscillating mode that the implicit steps damp, in the Jacobian at the
/// median states of some saved times.
std::optional<Instability> find_damped_mode(const System& system, const Experiment& experiment,
                                            const Result& result) {
  constexpr std::size_t kMostTimes = 20;
  Spectrum spectrum(system);
  Rates rates;
  std::vector<double> medians(system.coordinates.size());
  const std::size_t stride = 1 + result.time.size() / kMostTimes;
  for (std::size_t save = (result.time.size() - 1) % stride; save < result.time.size();
       save += stride) {
    for (std::size_t i = 0; i < medians.size(); ++i)
      medians[i] = result.series[i].quantiles[kQuantileLevels.size() / 2][save];
    // The start is skipped, because the first steps are shortened to resolve it.
    if (result.time[save] > experiment.timeline.start)
      rates.include(spectrum.at(experiment.constants(), result.time[save], medians));
  }
  const double step = result.run.longest_step;
  if (rates.undamped * step <= kernels::kStableReach) return std::nullopt;
  const double advised = round_step_down(kUndampedReach / rates.undamped);
  return Instability{
      fmt::format("Implicit steps of {:.3g} are too long for '{}', which grows or oscillates at a "
                  "rate of {:.3g}. They damp that motion, so the result may be far off. Use {}.",
                  step, excerpt(result.series[rates.undamped_state].name), rates.undamped,
                  option("dt", advised)),
      advised};
}

/// The rate measured on an unstable path may be far too high, so it may shorten the step a
/// hundredfold at most. The rate at the initial state is reliable, and has no such limit.
double stable_step(const System& system, const Experiment& experiment, const Result& result) {
  const double step = result.run.longest_step;
  double stable = std::clamp(0.5 / result.step_problems.fastest_rate, step / 100, step / 2);
  if (!traits_of(experiment.method.scheme).is_implicit &&
      system.coordinates.size() <= limits::kImplicitStates) {
    const Rates rates = Spectrum(system).at(experiment.constants(), experiment.timeline.start,
                                            experiment.values.initial);
    stable = std::min(stable, 1 / rates.fastest);
  }
  return round_step_down(stable);
}

}  // namespace

std::optional<Instability> find_instability(const System& system, const Experiment& experiment,
                                            const Result& result) {
  const bool is_implicit = traits_of(experiment.method.scheme).is_implicit;
  if (!matters(result))
    return is_implicit ? find_damped_mode(system, experiment, result) : std::nullopt;

  const kernels::StepProblems& step_problems = result.step_problems;
  const double step = result.run.longest_step;
  const double advised = stable_step(system, experiment, result);
  const std::string name =
      excerpt(result.series.at(static_cast<std::size_t>(step_problems.unstable_state)).name);
  return Instability{
      is_implicit
          ? fmt::format("Implicit steps of {:.3g} found no sound solution for '{}' on {} of {} "
                        "paths, as where it grows fast or its drift jumps. The result may be far "
                        "off. Use {} or less.",
                        step, name, step_problems.unstable, result.run.paths, option("dt", advised))
          : fmt::format(
                "Steps of {:.3g} are unstable for '{}' on {} of {} paths, so the result may "
                "be far off, and an extinction may be their work. Use {} or less, or {}.",
                step, name, step_problems.unstable, result.run.paths, option("dt", advised),
                option("scheme", "implicit")),
      advised};
}

}  // namespace shoal

#include "host/ensemble/earlier_release.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/ensemble/accuracy/stability.hpp"

namespace shoal {
namespace {

/// Whether the barrier is watched between steps in a way that the release of format 1 lacked.
bool is_newly_bridged(const Barrier& barrier) {
  return barrier.gap || !barrier.guard.is(1) || !barrier.bridge.standoff.is(0);
}

bool has_new_bridges(const System& system) {
  return std::ranges::any_of(system.trigger_barriers, is_newly_bridged, &TriggerBarrier::barrier) ||
         std::ranges::any_of(system.conditions, [](const Condition& condition) {
           return std::ranges::any_of(condition.barriers, is_newly_bridged);
         });
}

bool runs_empty(const System& system, const Result& result) {
  for (std::size_t i = 0; const Coordinate& coordinate : system.coordinates) {
    const auto later = std::span(result.series[i++].min).subspan(result.time.size() > 1 ? 1 : 0);
    if (coordinate.truncated && coordinate.moves && std::ranges::count(later, 0) > 0) return true;
  }
  return false;
}

/// Reruns the first paths, because the sums of format 1 hold no evidence of unstable steps.
Result first_paths(const Model& model, LocalExecutor& local, Experiment experiment) {
  constexpr std::uint64_t kPaths = 128;
  experiment.paths = std::min(experiment.paths, kPaths);
  experiment.keep = 0;
  return make_result(model, local.compiled().system(), experiment,
                     std::move(local.tally({&experiment, 1}, {}).front()), Precision::kDouble);
}

}  // namespace

std::vector<std::string> warnings_of_earlier_release(const Model& model, LocalExecutor& local,
                                                     const Experiment& resumed,
                                                     const Experiment& today) {
  const System& system = local.compiled().system();
  const Result sample = first_paths(model, local, resumed);
  std::vector<std::string> changes;
  if (today.method.scheme != resumed.method.scheme || today.timeline.dt < resumed.timeline.dt)
    changes.push_back(
        fmt::format("take {} steps of {:.3g}", name_of(today.method.scheme), today.timeline.dt));
  if (find_instability(system, resumed, sample))
    changes.push_back(fmt::format(
        "find its steps unstable for '{}'",
        excerpt(model.states[static_cast<std::size_t>(sample.step_problems.unstable_state)].name)));
  const auto runs_of_steps = [](const Experiment& experiment) {
    return std::ranges::count(experiment.schedule.segments, kernels::Action::kSteps,
                              &kernels::Segment::action);
  };
  if (runs_of_steps(today) > runs_of_steps(resumed) || system.inspects_at_jumps())
    changes.emplace_back("end steps where an expression of t jumps or peaks");
  if (has_new_bridges(system)) changes.emplace_back("find more crossings between steps");
  if (runs_empty(system, sample)) changes.emplace_back("treat a population at 0 otherwise");
  if (changes.empty()) return {};
  return {fmt::format(
      "The checkpoint is from an earlier release, and goes on with its own {} steps of {:.3g}. "
      "This "
      "release would {}, so the result may be off. To start afresh, give the checkpoint another "
      "name.",
      name_of(resumed.method.scheme), resumed.timeline.dt, fmt::join(changes, ", and "))};
}

}  // namespace shoal

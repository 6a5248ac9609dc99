#include "host/ensemble/accuracy/comparer.hpp"

#include <algorithm>

#include "host/ensemble/accuracy/contrast.hpp"
#include "host/ensemble/noise_tables.hpp"

namespace shoal {
namespace {

using kernels::Action;
using kernels::Segment;

/// The experiment with the same steps but few saved times, and with `paths` paths, all kept.
Experiment sample_of(Experiment experiment, std::uint64_t paths) {
  const Schedule whole = experiment.schedule;
  Schedule& schedule =
      experiment.schedule = {.steps = whole.steps, .longest_step = whole.longest_step};
  const std::size_t last = whole.saved_times.size() - 1;
  constexpr std::size_t kEarly = 2;
  constexpr std::size_t kSpread = kMostComparedTimes - kEarly;
  const std::size_t stride = std::max<std::size_t>(1, (last + kSpread - 1) / kSpread);
  std::size_t save = 0;
  for (const Segment& segment : whole.segments) {
    if (segment.action == Action::kSave) {
      const std::size_t index = save++;
      if (((last - index) % stride != 0 && index > kEarly) || (index == 0 && last > 0)) continue;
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

std::vector<Comparison> Comparer::compare(std::span<const Experiment> experiments,
                                          std::uint64_t paths) {
  const System& system = compiled_.system();
  std::vector<Experiment> coarse;
  std::vector<Experiment> fine;
  for (const Experiment& experiment : experiments)
    fine.push_back(halved(system, coarse.emplace_back(sample_of(experiment, paths))));
  const std::vector<Tally> as_run = compiled_.run(coarse);
  if (!refined_) {
    System variant = system;
    variant.variant = Variant::kRefined;
    refined_ = compiled_.sibling(std::move(variant), Precision::kDouble);
  }
  const std::vector<Tally> refined = refined_->run(fine);

  std::vector<Comparison> comparisons(experiments.size());
  compiled_.thread_pool().for_each(comparisons.size(), [&](std::size_t i) {
    comparisons[i] = contrast(model_, system, coarse[i], as_run[i], refined[i]);
  });
  return comparisons;
}

}  // namespace shoal

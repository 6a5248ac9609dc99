#include "host/studies/evaluator.hpp"

#include "host/support/interrupt.hpp"

namespace shoal {

std::optional<Experiment> Evaluator::plan(Overrides point, Evaluation& evaluation) const {
  try {
    if (simulates()) {
      Experiment experiment = simulator_.plan(point);
      evaluation.values = experiment.values;
      return experiment;
    }
    point.insert(simulator_.options().set.begin(), simulator_.options().set.end());
    evaluation.values = resolve_values(simulator_.model(), point);
  } catch (const InputError& error) {
    evaluation.status = Evaluation::Status::kInvalid;
    evaluation.error = error.message();
  }
  return std::nullopt;
}

Experiment Evaluator::first_valid(std::uint64_t count,
                                  const std::function<Overrides(std::uint64_t)>& point) const {
  Message first_error;
  for (std::uint64_t index = 0; index < count; ++index) {
    check_interrupt();
    Evaluation evaluation;
    std::optional<Experiment> experiment = plan(point(index), evaluation);
    if (evaluation.status == Evaluation::Status::kOk)
      return std::move(experiment).value_or(Experiment{});
    if (index == 0) first_error = evaluation.error;
  }
  throw InputError(first_error);
}

std::size_t Evaluator::batch_size(const Experiment& typical) {
  return simulates() ? simulator_.points_at_once(typical.paths)
                     : std::size_t{4} * simulator_.thread_pool().count();
}

std::vector<Evaluation> Evaluator::evaluate(std::span<const Overrides> points,
                                            const Progress& progress) {
  check_interrupt();
  std::vector<Evaluation> evaluations(points.size());
  std::vector<std::optional<Experiment>> plans(points.size());
  simulator_.thread_pool().for_each(
      points.size(), [&](std::size_t i) { plans[i] = plan(points[i], evaluations[i]); });

  // Neighbours run together if they have the same paths and seed, which few studies vary.
  for (std::size_t i = 0; i < points.size();) {
    std::vector<Experiment> experiments;
    std::vector<std::size_t> members;
    for (; i < points.size(); ++i) {
      if (!plans[i]) continue;
      if (!experiments.empty() &&
          (plans[i]->paths != experiments[0].paths || plans[i]->seed != experiments[0].seed))
        break;
      experiments.push_back(*std::move(plans[i]));
      members.push_back(i);
    }
    if (members.empty()) break;
    std::vector<Result> results = simulator_.run(
        std::move(experiments), part_of(progress, members.front(), points.size(), members.size()));
    for (std::size_t k = 0; k < members.size(); ++k) {
      Evaluation& evaluation = evaluations[members[k]];
      if (results[k].all_failed()) {
        evaluation.status = Evaluation::Status::kFailed;
        evaluation.error = why_all_failed(results[k]);
      }
      evaluation.result = std::move(results[k]);
    }
  }
  return evaluations;
}

}  // namespace shoal

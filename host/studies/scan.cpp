#include "host/studies/scan.hpp"

#include <algorithm>

#include "host/support/interrupt.hpp"

namespace shoal {

Scan::Scan(PilotedSimulator& simulator, Grid grid) : simulator_(simulator), grid_(std::move(grid)) {
  std::string first_error;
  for (std::uint64_t index = 0; index < grid_.size(); ++index) {
    check_interrupt();
    ScanPoint point;
    if (auto experiment = prepare(index, point)) first_valid_ = std::move(*experiment);
    if (point.status == ScanPoint::Status::kOk) return;
    if (index == 0) first_error = point.error;
  }
  throw InputError(first_error + "\n  No other point of the grid is valid either.");
}

std::optional<Experiment> Scan::prepare(std::uint64_t index, ScanPoint& point) const {
  point.coordinates = grid_.coordinates(index);
  Overrides overrides = grid_.overrides(index);
  try {
    if (simulates()) {
      Experiment experiment = simulator_.plan(overrides);
      point.values = experiment.values;
      return experiment;
    }
    overrides.insert(simulator_.options().set.begin(), simulator_.options().set.end());
    point.values = resolve_values(simulator_.model(), overrides);
  } catch (const InputError& error) {
    point.status = ScanPoint::Status::kInvalid;
    point.error = error.what();
  }
  return std::nullopt;
}

std::vector<ScanPoint> Scan::next() {
  check_interrupt();
  const std::size_t wanted = simulates() ? simulator_.points_at_once(first_valid_.paths)
                                         : std::size_t{4} * simulator_.thread_pool().count();
  std::vector<ScanPoint> points(std::min<std::uint64_t>(wanted, grid_.size() - done_));
  std::vector<std::optional<Experiment>> plans(points.size());
  simulator_.thread_pool().for_each(
      points.size(), [&](std::size_t i) { plans[i] = prepare(done_ + i, points[i]); });

  // Points run together if they have the same paths, which only an unusual grid varies.
  for (std::size_t i = 0; i < points.size();) {
    std::vector<Experiment> experiments;
    std::vector<ScanPoint*> owners;
    for (; i < points.size(); ++i) {
      if (!plans[i]) continue;
      if (!experiments.empty() &&
          (plans[i]->paths != experiments[0].paths || plans[i]->seed != experiments[0].seed))
        break;
      experiments.push_back(*std::move(plans[i]));
      owners.push_back(&points[i]);
    }
    if (!experiments.empty()) simulate(std::move(experiments), owners, points.data());
  }
  done_ += points.size();
  report(static_cast<double>(done_));
  return points;
}

void Scan::simulate(std::vector<Experiment> experiments, std::span<ScanPoint* const> points,
                    const ScanPoint* first) {
  const auto before = static_cast<double>(done_ + (points.front() - first));
  std::vector<Result> results = simulator_.run(std::move(experiments), [&](double share) {
    report(before + share * static_cast<double>(points.size()));
  });
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (results[i].all_failed()) {
      points[i]->status = ScanPoint::Status::kFailed;
      points[i]->error = "Every path failed. For one, " + results[i].failure;
    }
    points[i]->result = std::move(results[i]);
  }
}

void Scan::report(double points_done) const {
  if (const auto& progress = simulator_.options().progress)
    progress(points_done / static_cast<double>(grid_.size()));
}

}  // namespace shoal

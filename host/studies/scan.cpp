#include "host/studies/scan.hpp"

#include <algorithm>

#include "analysis/laws/starts.hpp"

namespace shoal {

Scan::Scan(PilotedSimulator& simulator, Grid grid)
    : simulator_(simulator), evaluator_(simulator), grid_(std::move(grid)) {
  try {
    first_valid_ = evaluator_.first_valid(
        grid_.size(), [&](std::uint64_t index) { return grid_.overrides(index); });
  } catch (const InputError& error) {
    throw InputError(Message("{}\n  No other point of the grid is valid either.", error.message()));
  }
}

void Scan::add_theory() {
  theories_ = std::vector(simulator_.thread_pool().count(), Theory(simulator_.model()));
  const Model& model = simulator_.model();
  for (std::size_t i = 0; simulates() && i < model.states.size(); ++i)
    if (model.states[i].is_population && !theory::is_fixed(model, i)) invaders_.push_back(i);
  if (invaders_.size() > theory::kMostInvaders) invaders_.clear();
  if (invaders_.empty()) return;
  RunOptions options = simulator_.options();
  options.progress = {};
  invasions_.emplace(model, std::move(options), theory::Invasions::Rigour::kRough);
}

theory::InvasionRates Scan::invade(const Overrides& point, const theory::Findings& findings) {
  try {
    return invasions_->rates(point, findings.populations);
  } catch (const InputError& error) {
    return {invaders_.size(), {std::nullopt, error.message().with_flags()}};
  }
}

std::vector<ScanPoint> Scan::next() {
  const std::size_t count =
      std::min<std::uint64_t>(evaluator_.batch_size(first_valid_), grid_.size() - done_);
  std::vector<Overrides> batch(count);
  for (std::size_t i = 0; i < count; ++i) batch[i] = grid_.overrides(done_ + i);

  const Progress progress = part_of(simulator_.options().progress, done_, grid_.size(), count);
  std::vector<ScanPoint> points;
  points.reserve(count);
  for (Evaluation& evaluation : evaluator_.evaluate(batch, progress))
    points.push_back({std::move(evaluation), grid_.coordinates(done_++)});
  if (progress) progress(1);
  find_theory(points);
  for (std::size_t i = 0; invasions_ && i < count; ++i)
    if (points[i].theory) points[i].invasion = invade(batch[i], *points[i].theory);
  return points;
}

void Scan::find_theory(std::span<ScanPoint> points) {
  simulator_.thread_pool().for_each(theories_.size(), [&](std::size_t copy) {
    for (std::size_t i = copy; i < points.size(); i += theories_.size()) {
      if (!points[i].values) continue;
      points[i].theory = theories_[copy].findings(*points[i].values);
      points[i].quantities = theories_[copy].quantities(*points[i].theory);
    }
  });
}

}  // namespace shoal

#include "host/backends/reference/observer.hpp"

#include <algorithm>
#include <cmath>

namespace shoal::reference {
namespace {

/// The exponential of anything larger is not finite.
constexpr double kLargestLog = 709;

void note_extreme(Accumulator::Type type, double value, double& record) {
  if (std::isnan(value) || (type == Accumulator::Type::kLowest ? value < record : value > record))
    record = value;
}

}  // namespace

Observer::Observer(const System& system) : system_(&system) {
  for (const Condition& condition : system.conditions) {
    for (const Barrier& barrier : condition.barriers)
      barriers_.push_back({rests_.size(), Level(barrier)});
    rests_.emplace_back(std::span(&condition.rest, 1));
  }
  for (const Accumulator& accumulator : system.accumulators)
    arguments_.emplace_back(std::span(&accumulator.argument, 1));
  for (const Coordinate& coordinate : system.coordinates)
    variance_rates_.emplace_back(std::span(&coordinate.variance_rate, 1));
}

bool Observer::is_held(const Path& path, std::size_t state) const {
  for (std::size_t c = 0; c < path.extinct_at.size(); ++c)
    if (path.extinct_at[c] < kInfinity &&
        std::ranges::count(system_->conditions[c].absorbed, state) > 0)
      return true;
  return false;
}

void Observer::hold(const Path& path, std::vector<double>& position) const {
  for (std::size_t c = 0; c < path.extinct_at.size(); ++c)
    if (path.extinct_at[c] < kInfinity)
      for (const std::size_t state : system_->conditions[c].absorbed)
        position[state] = system_->coordinates[state].logarithmic ? -kInfinity : 0;
}

void Observer::place(const Path& path, const std::vector<double>& from,
                     const std::vector<double>& change, std::vector<double>& position) const {
  for (std::size_t i = 0; i < change.size(); ++i) {
    const Coordinate& coordinate = system_->coordinates[i];
    const bool stays = !coordinate.moves || (coordinate.logarithmic && from[i] == -kInfinity);
    position[i] = stays ? from[i] : from[i] + change[i];
    if (coordinate.truncated && position[i] < 0) position[i] = 0;
  }
  hold(path, position);
}

void Observer::check_finite(Path& path, const Point& point) const {
  for (std::size_t i = 0; i < path.now.position.size() && !path.failed(); ++i) {
    const double x = path.now.position[i];
    if (!(system_->coordinates[i].logarithmic ? x < kLargestLog : std::isfinite(x)))
      path.fail(kernels::Failure::kStateNotFinite, i, point.elapsed(path.now.time));
  }
}

double Observer::variance(const Path& path, const Point& point, const Stretch& stretch,
                          std::size_t state, double side, Tape& rate) const {
  if (is_held(path, state) || stretch.touched == std::pair{state, side}) return 0;
  const double time = stretch.step_start + system_->coefficient_share() * stretch.step_length;
  return point.evaluate(rate, stretch.start, time)[0] * stretch.length;
}

void Observer::follow(Path& path, const Point& point, const Stretch& stretch) {
  for (std::size_t b = 0; b < barriers_.size(); ++b) watch_barrier(path, point, stretch, b);
  hold(path, path.now.position);
  for (std::size_t k = 0; k < arguments_.size(); ++k) accumulate(path, point, stretch, k);
}

void Observer::watch_barrier(Path& path, const Point& point, const Stretch& stretch,
                             std::size_t index) {
  auto& [condition, level] = barriers_[index];
  if (path.extinct_at[condition] != kInfinity) return;
  const std::size_t state = level.state();
  const Level::Gaps gaps = level.gaps(point, stretch, path.now.position[state]);
  if (!level.is_past(gaps.to) &&
      !touches(path, stretch, state, gaps,
               variance(path, point, stretch, state, gaps.side, level.variance_rate())))
    return;
  const double share = gaps.from / (gaps.from + std::abs(gaps.to));
  path.extinct_at[condition] =
      point.elapsed(stretch.start.time) + stretch.length * (std::isnan(share) ? 1 : share);
}

void Observer::accumulate(Path& path, const Point& point, const Stretch& stretch, std::size_t k) {
  const Accumulator& accumulator = system_->accumulators[k];
  double& total = path.now.running[k];
  if (accumulator.type == Accumulator::Type::kIntegral) {
    const double middle = stretch.step_start + stretch.step_length / 2;
    const double first = point.evaluate(arguments_[k], stretch.start, middle)[0];
    total += (first + point.evaluate(arguments_[k], path.now, middle)[0]) / 2 * stretch.length;
    return;
  }
  note_extreme(accumulator.type, point.evaluate(arguments_[k], path.now, stretch.step_end())[0],
               total);

  const auto state = accumulator.bridged_state();
  if (!state) return;
  const double a = stretch.start.position[*state];
  const double b = path.now.position[*state];
  const double side = accumulator.type == Accumulator::Type::kLowest ? 1 : -1;
  const double spread = variance(path, point, stretch, *state, side, variance_rates_[*state]);
  if (!(spread > 0) || !std::isfinite(a - b)) return;
  // The extreme of a Brownian bridge from a to b, by inverting its distribution.
  const double root = std::sqrt((a - b) * (a - b) -
                                2 * spread * std::log(bridge_uniform(path, stretch, *state, side)));
  const double extreme = (a + b - side * root) / 2;
  note_extreme(accumulator.type,
               system_->coordinates[*state].truncated ? std::max(extreme, 0.0) : extreme, total);
}

bool Observer::holds(const Path& path, const Point& point, std::size_t condition, double time) {
  for (WatchedBarrier& watched : barriers_)
    if (watched.condition == condition && watched.level.holds(point, path.now)) return true;
  return point.evaluate(rests_[condition], path.now, time)[0] != 0;
}

void Observer::inspect(Path& path, const Point& point, double time) {
  hold(path, path.now.position);
  check_finite(path, point);
  for (bool changed = !path.failed(); changed;) {
    changed = false;
    for (std::size_t k = 0; k < arguments_.size(); ++k)
      if (const auto type = system_->accumulators[k].type; type != Accumulator::Type::kIntegral)
        note_extreme(type, point.evaluate(arguments_[k], path.now, time)[0], path.now.running[k]);
    for (std::size_t c = 0; c < rests_.size(); ++c) {
      if (path.extinct_at[c] != kInfinity || !holds(path, point, c, time)) continue;
      path.extinct_at[c] = point.elapsed(path.now.time);
      changed = true;
    }
    hold(path, path.now.position);
  }
}

}  // namespace shoal::reference

#include "host/backends/reference/observer.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace shoal::reference {
namespace {

/// The draw that decides how low (side 1) or how high a coordinate went within a stretch.
double bridge_uniform(const Path& path, const Stretch& stretch, std::size_t state, double side) {
  return path.stream.uniform(
      Stream::block(kernels::Purpose::kPassage, state, stretch.number, stretch.step),
      side > 0 ? 0 : 1);
}

bool is_past(const Barrier& barrier, double gap) { return barrier.strict ? gap < 0 : gap <= 0; }

void note_extreme(Accumulator::Type type, double value, double& record) {
  if (std::isnan(value) || (type == Accumulator::Type::kLowest ? value < record : value > record))
    record = value;
}

}  // namespace

Observer::Observer(const System& system) : system_(&system) {
  for (const Condition& condition : system.conditions) {
    for (const Barrier& barrier : condition.barriers)
      barriers_.push_back({rests_.size(), &barrier, Tape(std::array{barrier.side, barrier.level}),
                           Tape({&barrier.variance_rate, 1})});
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

double Observer::variance(const Path& path, const Point& point, const Stretch& stretch,
                          std::size_t state, Tape& rate) const {
  if (is_held(path, state)) return 0;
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
  auto& [condition, barrier, side_and_level, variance_rate] = barriers_[index];
  if (path.extinct_at[condition] != kInfinity) return;

  // A moving level is taken to move in a straight line during the step.
  const double first_level = point.evaluate(side_and_level, path.now, stretch.step_start)[1];
  const auto at_end =
      point.evaluate(side_and_level, path.now, stretch.step_start + stretch.step_length);
  const double side = at_end[0];
  const auto gap = [&](const Moment& moment, double level) {
    return side * (moment.position[barrier->state] - level);
  };
  const auto level_at = [&](const Moment& moment) {
    return std::lerp(first_level, at_end[1],
                     (moment.time - stretch.step_start) / stretch.step_length);
  };
  const bool straight = std::isfinite(first_level - at_end[1]);
  const double from = gap(stretch.start, straight ? level_at(stretch.start) : first_level);
  const double to = gap(path.now, straight ? level_at(path.now) : at_end[1]);

  if (!is_past(*barrier, to)) {
    const double spread = variance(path, point, stretch, barrier->state, variance_rate);
    const bool touched = spread > 0 && bridge_uniform(path, stretch, barrier->state, side) <=
                                           std::exp(-2 * from * to / spread);
    if (!touched) return;
  }
  const double share = from / (from + std::abs(to));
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
  note_extreme(accumulator.type,
               point.evaluate(arguments_[k], path.now, stretch.step_start + stretch.step_length)[0],
               total);

  const auto state = accumulator.bridged_state();
  if (!state) return;
  const double a = stretch.start.position[*state];
  const double b = path.now.position[*state];
  const double spread = variance(path, point, stretch, *state, variance_rates_[*state]);
  if (!(spread > 0) || !std::isfinite(a - b)) return;
  // The extreme of a Brownian bridge from a to b, by inverting its distribution.
  const double side = accumulator.type == Accumulator::Type::kLowest ? 1 : -1;
  const double root = std::sqrt((a - b) * (a - b) -
                                2 * spread * std::log(bridge_uniform(path, stretch, *state, side)));
  const double extreme = (a + b - side * root) / 2;
  note_extreme(accumulator.type,
               system_->coordinates[*state].truncated ? std::max(extreme, 0.0) : extreme, total);
}

bool Observer::holds(const Path& path, const Point& point, std::size_t condition) {
  for (WatchedBarrier& watched : barriers_) {
    if (watched.condition != condition) continue;
    const auto side_and_level = point.evaluate(watched.side_and_level, path.now, path.now.time);
    if (is_past(*watched.barrier, side_and_level[0] * (path.now.position[watched.barrier->state] -
                                                       side_and_level[1])))
      return true;
  }
  return point.evaluate(rests_[condition], path.now, path.now.time)[0] != 0;
}

void Observer::inspect(Path& path, const Point& point) {
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t k = 0; k < arguments_.size(); ++k)
      if (const auto type = system_->accumulators[k].type; type != Accumulator::Type::kIntegral)
        note_extreme(type, point.evaluate(arguments_[k], path.now, path.now.time)[0],
                     path.now.running[k]);
    for (std::size_t c = 0; c < rests_.size(); ++c) {
      if (path.extinct_at[c] != kInfinity || !holds(path, point, c)) continue;
      path.extinct_at[c] = point.elapsed(path.now.time);
      changed = true;
    }
    hold(path, path.now.position);
  }
}

}  // namespace shoal::reference

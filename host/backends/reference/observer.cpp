#include "host/backends/reference/observer.hpp"

#include <algorithm>
#include <cmath>

#include "host/system/bridge.hpp"

namespace shoal::reference {
namespace {

void note_extreme(Accumulator::Type type, double value, double& record) {
  if (std::isnan(value) || (type == Accumulator::Type::kLowest ? value < record : value > record))
    record = value;
}

}  // namespace

Observer::Observer(const System& system) : system_(&system), domain_(system) {
  for (const Condition& condition : system.conditions) {
    for (const Barrier& barrier : condition.barriers)
      barriers_.push_back({rests_.size(), Level(barrier)});
    rests_.push_back(step_tape({condition.rest}));
  }
  for (const Accumulator& accumulator : system.accumulators) {
    arguments_.push_back(step_tape({accumulator.argument}));
    const auto [rate, standoff] =
        accumulator.bridged_state() ? bridge_of(accumulator.argument, system) : Bridge{};
    bridges_.push_back(step_tape({rate, standoff}));
  }
}

void Observer::follow(Path& path, const Point& point, const Stretch& stretch, const Move& move) {
  for (std::size_t b = 0; b < barriers_.size(); ++b) watch_barrier(path, point, stretch, b);
  domain_.confine(path, point, stretch);
  for (std::size_t k = 0; k < arguments_.size(); ++k) {
    if (system_->accumulators[k].type == Accumulator::Type::kIntegral) {
      integrate(path, point, stretch, move, k);
    } else {
      follow_extreme(path, point, stretch, k);
    }
  }
}

void Observer::watch_barrier(Path& path, const Point& point, const Stretch& stretch,
                             std::size_t index) {
  auto& [condition, level] = barriers_[index];
  if (path.extinct_at[condition] != kInfinity) return;
  const auto gaps =
      level.approach(path, point, stretch, path.now.position, coefficient_time(*system_, stretch));
  if (!gaps ||
      (!level.is_past(gaps->to) && !touches(path, stretch, level.state(), *gaps,
                                            domain_.variance(path, point, stretch, level, *gaps))))
    return;
  const double share = gaps->from / (gaps->from + std::abs(gaps->to));
  path.extinct_at[condition] =
      point.elapsed(stretch.start.time) + stretch.length * (share >= 0 && share <= 1 ? share : 1);
}

void Observer::integrate(Path& path, const Point& point, const Stretch& stretch, const Move& move,
                         std::size_t k) {
  const auto mean_of = [&](const Moment& first, const Moment& last) {
    const double at_first = point.evaluate(arguments_[k], first, first.mid_step)[0];
    return (at_first + point.evaluate(arguments_[k], last, last.mid_step)[0]) / 2;
  };
  if (!system_->accumulators[k].follows_scheme) {
    path.now.running[k] += mean_of(stretch.start, path.now) * stretch.length;
    return;
  }
  Moment first = stretch.start;
  Moment last = path.now;
  first.position = move.start;
  last.position = move.stage;
  const double whole = mean_of(first, last);
  double mean = whole;
  for (std::size_t i = 0; i < move.withheld.size(); ++i) {
    if (move.withheld[i] == 0) continue;
    first.position[i] = last.position[i] = 0;
    mean += move.withheld[i] * (mean_of(first, last) - whole);
    first.position[i] = move.start[i];
    last.position[i] = move.stage[i];
  }
  path.now.running[k] += mean * stretch.length;
}

void Observer::follow_extreme(Path& path, const Point& point, const Stretch& stretch,
                              std::size_t k) {
  const Accumulator& accumulator = system_->accumulators[k];
  double& record = path.now.running[k];
  note_extreme(accumulator.type, point.evaluate(arguments_[k], path.now, stretch.step_end())[0],
               record);

  const auto state = accumulator.bridged_state();
  if (!state) return;
  const double a = stretch.start.position[*state];
  const double b = path.now.position[*state];
  const double side = accumulator.type == Accumulator::Type::kLowest ? 1 : -1;
  const auto bridge =
      point.evaluate(bridges_[k], stretch.start, coefficient_time(*system_, stretch));
  const double spread = domain_.variance(path, point, stretch, *state, side, bridge[0]);
  if (!(spread > 0) || !std::isfinite(a - b)) return;
  // The extreme of a Brownian bridge from a to b, by inverting its distribution.
  const double root = std::sqrt((a - b) * (a - b) -
                                2 * spread * std::log(bridge_uniform(path, stretch, *state, side)));
  const double extreme = (a + b - side * root) / 2 + side * bridge[1];
  note_extreme(accumulator.type, domain_.nearest_allowed(point, *state, extreme), record);
}

bool Observer::holds(const Path& path, const Point& point, std::size_t condition, double time) {
  for (WatchedBarrier& watched : barriers_)
    if (watched.condition == condition && watched.level.holds(point, path.now)) return true;
  return point.evaluate(rests_[condition], path.now, time)[0] != 0;
}

void Observer::inspect(Path& path, const Point& point, double time) {
  domain_.hold(path, path.now.position);
  domain_.check_finite(path, point);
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
    domain_.hold(path, path.now.position);
  }
}

}  // namespace shoal::reference

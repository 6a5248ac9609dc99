#include "host/backends/reference/bridge.hpp"

#include <array>

namespace shoal::reference {

double bridge_uniform(const Path& path, const Stretch& stretch, std::size_t state, double side) {
  return stretch.block(path, kernels::Purpose::kPassage, state).uniform(side > 0 ? 0 : 1);
}

Level::Level(const Barrier& barrier)
    : barrier_(&barrier),
      side_and_level_(std::array{barrier.side, barrier.level}),
      variance_rate_({&barrier.variance_rate, 1}) {}

Level::Gaps Level::gaps(const Point& point, const Stretch& stretch, double end) {
  double first = point.evaluate(side_and_level_, stretch.start, stretch.step_start)[1];
  const auto at_end = point.evaluate(side_and_level_, stretch.start, stretch.step_end());
  const double side = at_end[0];
  const double level = first;
  double last = at_end[1];
  // A moving level is taken to move in a straight line during the step.
  if (const double speed = (last - first) / stretch.step_length; std::isfinite(speed)) {
    first += speed * (stretch.start.time - stretch.step_start);
    last = first + speed * stretch.length;
  }
  return {side, level, side * (stretch.start.position[state()] - first), side * (end - last)};
}

bool Level::holds(const Point& point, const Moment& moment) {
  const auto side_and_level = point.evaluate(side_and_level_, moment, moment.time);
  return is_past(side_and_level[0] * (moment.position[state()] - side_and_level[1]));
}

bool touches(const Path& path, const Stretch& stretch, std::size_t state, const Level::Gaps& gaps,
             double variance) {
  return variance > 0 && bridge_uniform(path, stretch, state, gaps.side) <=
                             std::exp(-2 * gaps.from * gaps.to / variance);
}

}  // namespace shoal::reference

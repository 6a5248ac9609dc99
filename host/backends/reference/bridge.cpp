#include "host/backends/reference/bridge.hpp"

namespace shoal::reference {

double bridge_uniform(const Path& path, const Stretch& stretch, std::size_t state, double side) {
  using kernels::Purpose;
  return path.stream.for_piece(stretch.number)
      .at(side > 0 ? Purpose::kLowPassage : Purpose::kHighPassage, state,
          stretch.number % kernels::kAddressedPieces, stretch.step / 4)
      .uniform(stretch.step % 4);
}

Level::Level(const Barrier& barrier)
    : barrier_(&barrier),
      side_and_level_(step_tape({barrier.side, barrier.level})),
      bridge_(step_tape({barrier.bridge.variance_rate, barrier.bridge.standoff})),
      guard_(step_tape({barrier.guard})),
      gap_(step_tape({barrier.gap.value_or(0)})) {}

/// What depends on time is taken to move in a straight line during the step.
double Level::curved_gap(const Point& point, const Stretch& stretch, const Moment& moment,
                         double time, double counter) {
  const double first = point.evaluate(gap_, moment, stretch.step_start, counter)[0];
  if (!barrier_->moves()) return first;
  return std::lerp(first, point.evaluate(gap_, moment, stretch.step_end(), counter)[0],
                   (time - stretch.step_start) / stretch.step_length);
}

std::optional<Level::Approach> Level::approach(const Path& path, const Point& point,
                                               const Stretch& stretch,
                                               const std::vector<double>& end, double time,
                                               double counter) {
  const Moment& start = stretch.start;
  if (point.evaluate(guard_, start, stretch.step_start, counter)[0] == 0) return std::nullopt;
  const auto bridge = point.evaluate(bridge_, start, time, counter);
  Approach found{.side = 1, .variance_rate = bridge[0], .standoff = bridge[1]};
  if (is_curved()) {
    Moment last = path.now;
    last.position = end;
    found.from = curved_gap(point, stretch, start, start.time, counter);
    found.to = curved_gap(point, stretch, last, start.time + stretch.length, counter);
    return found;
  }
  double first = found.level = point.evaluate(side_and_level_, start, stretch.step_start)[1];
  const auto at_end = point.evaluate(side_and_level_, start, stretch.step_end());
  found.side = at_end[0];
  double last = at_end[1];
  if (const double speed = (last - first) / stretch.step_length; std::isfinite(speed)) {
    first += speed * (start.time - stretch.step_start);
    last = first + speed * stretch.length;
  }
  found.from = found.side * (start.position[state()] - first);
  found.to = found.side * (end[state()] - last);
  return found;
}

bool Level::holds(const Point& point, const Moment& moment) {
  if (is_curved() || point.evaluate(guard_, moment, moment.time)[0] == 0) return false;
  const auto side_and_level = point.evaluate(side_and_level_, moment, moment.time);
  return is_past(side_and_level[0] * (moment.position[state()] - side_and_level[1]));
}

bool touches(const Path& path, const Stretch& stretch, std::size_t state,
             const Level::Approach& approach, double variance) {
  const double product = (approach.from + approach.standoff) * (approach.to + approach.standoff);
  return variance > 0 &&
         bridge_uniform(path, stretch, state, approach.side) <= std::exp(-2 * product / variance);
}

}  // namespace shoal::reference

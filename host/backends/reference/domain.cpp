#include "host/backends/reference/domain.hpp"

#include <algorithm>
#include <cmath>

namespace shoal::reference {
namespace {

/// The exponential of anything larger is not finite.
constexpr double kLargestLog = 709;

void note_made_up(Path& path, std::size_t state, double amount, double before) {
  const bool is_rounding = amount <= 0x1p-12 * before;
  if (is_rounding || !std::isfinite(amount)) return;
  path.made_up += amount;
  // The state is blamed only if its amount is a significant part of the total so far.
  if (amount > 0x1p-8 * path.made_up) path.made_up_state = state;
}

}  // namespace

Domain::Domain(const System& system) : system_(&system) {
  for (const Wall& wall : system.walls) {
    levels_.push_back(step_tape({wall.level}));
    variance_rates_.push_back(step_tape({wall.variance_rate}));
  }
}

double Domain::level_of(const Point& point, std::size_t wall) const {
  return levels_[wall](point.constants())[0];
}

bool Domain::is_held(const Path& path, std::size_t state) const {
  for (std::size_t c = 0; c < path.extinct_at.size(); ++c)
    if (path.extinct_at[c] < kInfinity &&
        std::ranges::count(system_->conditions[c].absorbed, state) > 0)
      return true;
  return false;
}

bool Domain::is_still(const Path& path, const Point& point, std::size_t state,
                      double coordinate) const {
  for (std::size_t w = 0; const Wall& wall : system_->walls) {
    if (wall.state == state && wall.absorbs && coordinate == level_of(point, w)) return true;
    ++w;
  }
  return is_held(path, state);
}

void Domain::hold(const Path& path, std::vector<double>& position) const {
  for (std::size_t c = 0; c < path.extinct_at.size(); ++c)
    if (path.extinct_at[c] < kInfinity)
      for (const std::size_t state : system_->conditions[c].absorbed)
        position[state] = system_->coordinates[state].logarithmic ? -kInfinity : 0;
}

double Domain::nearest_allowed(const Point& point, std::size_t state, double coordinate) const {
  if (system_->coordinates[state].truncated && coordinate < 0) coordinate = 0;
  for (std::size_t w = 0; const Wall& wall : system_->walls) {
    if (wall.state == state && wall.side * (coordinate - level_of(point, w)) < 0)
      coordinate = level_of(point, w);
    ++w;
  }
  return coordinate;
}

void Domain::place(const Path& path, const Point& point, const std::vector<double>& from,
                   const std::vector<double>& change, std::vector<double>& position) const {
  for (std::size_t i = 0; i < change.size(); ++i) {
    const Coordinate& coordinate = system_->coordinates[i];
    const bool stays = !coordinate.moves || (coordinate.logarithmic && from[i] == -kInfinity) ||
                       is_still(path, point, i, from[i]);
    position[i] = stays ? from[i] : nearest_allowed(point, i, from[i] + change[i]);
  }
}

void Domain::move_freely(Path& path, const std::vector<double>& from,
                         const std::vector<double>& change) const {
  for (std::size_t i = 0; i < change.size(); ++i) {
    const Coordinate& coordinate = system_->coordinates[i];
    const bool stays = !coordinate.moves || (coordinate.logarithmic && from[i] == -kInfinity);
    double& x = path.now.position[i] = stays ? from[i] : from[i] + change[i];
    if (coordinate.truncated && x == -kInfinity) x = 0;
  }
  hold(path, path.now.position);
}

void Domain::meet_wall(Path& path, const Point& point, const Stretch& stretch, std::size_t index) {
  const Wall& wall = system_->walls[index];
  if (!system_->coordinates[wall.state].moves || is_held(path, wall.state)) return;
  const double level = level_of(point, index);
  double& x = path.now.position[wall.state];
  const double a = wall.side * (stretch.start.position[wall.state] - level);
  const double b = wall.side * (x - level);
  const double rate =
      point.evaluate(variance_rates_[index], stretch.start, coefficient_time(*system_, stretch))[0];
  const double spread = variance(path, point, stretch, wall.state, wall.side, rate);
  // The least distance of a Brownian bridge from a to b, by inverting its distribution.
  double least = b;
  if (spread > 0 && std::isfinite(a - b)) {
    const double draw = bridge_uniform(path, stretch, wall.state, wall.side);
    least = (a + b - std::sqrt((a - b) * (a - b) - 2 * spread * std::log(draw))) / 2;
  }
  if (!(least < 0)) return;

  x = wall.absorbs || least == b ? level : level + wall.side * (b - least);
  if (!wall.is_given) note_made_up(path, wall.state, -least, a);
  const auto towards = wall.side > 0 ? Accumulator::Type::kLowest : Accumulator::Type::kHighest;
  for (std::size_t k = 0; const Accumulator& accumulator : system_->accumulators) {
    if (accumulator.bridged_state() == wall.state && accumulator.type == towards)
      path.now.running[k] = level;
    ++k;
  }
}

void Domain::confine(Path& path, const Point& point, const Stretch& stretch) {
  hold(path, path.now.position);
  for (std::size_t w = 0; w < levels_.size(); ++w) meet_wall(path, point, stretch, w);
  for (std::size_t i = 0; double& x : path.now.position) {
    if (system_->coordinates[i].truncated && x < 0)
      note_made_up(path, i, -x, stretch.start.position[i]);
    x = nearest_allowed(point, i++, x);
  }
  hold(path, path.now.position);
}

void Domain::check_finite(Path& path, const Point& point) const {
  for (std::size_t i = 0; i < path.now.position.size() && !path.failed(); ++i) {
    const double x = path.now.position[i];
    if (!(system_->coordinates[i].logarithmic ? x < kLargestLog : std::isfinite(x)))
      path.fail(kernels::Failure::kStateNotFinite, i, point.elapsed(path.now.time));
  }
}

double Domain::variance(const Path& path, const Point& point, const Stretch& stretch,
                        std::size_t state, double side, double rate) const {
  if (is_still(path, point, state, path.now.position[state]) ||
      stretch.touched == std::pair{state, side})
    return 0;
  return rate * stretch.length;
}

double Domain::variance(const Path& path, const Point& point, const Stretch& stretch,
                        const Level& level, const Level::Approach& approach) const {
  if (level.is_curved()) return approach.variance_rate * stretch.length;
  return variance(path, point, stretch, level.state(), approach.side, approach.variance_rate);
}

}  // namespace shoal::reference

#include "host/backends/reference/stepper.hpp"

#include <algorithm>
#include <cmath>

namespace shoal::reference {
namespace {

/// The exponential of anything larger is not finite.
constexpr double kLargestLog = 709;

bool is_ou(const ColouredNoise& noise) {
  return noise.law == ColouredNoise::Law::kOrnsteinUhlenbeck;
}

}  // namespace

Stepper::Stepper(const System& system)
    : system_(&system),
      observer_(system),
      initial_(system.initial_coordinates()),
      series_(system.series) {
  std::vector<Expr> drift;
  std::vector<Expr> diffusion;
  for (const Coordinate& coordinate : system.coordinates) {
    for (std::size_t j = 0; j < system.wieners; ++j) {
      if (coordinate.diffusion[j].is(0)) continue;
      entries_.push_back({drift.size(), j});
      diffusion.push_back(coordinate.diffusion[j]);
    }
    drift.push_back(coordinate.drift);
  }
  drift_ = Tape(drift);
  diffusion_ = Tape(diffusion);

  std::vector<Expr> coefficients(system.milstein_terms.size());
  std::ranges::transform(system.milstein_terms, coefficients.begin(), &MilsteinTerm::coefficient);
  milstein_ = Tape(coefficients);

  for (const auto& jumps : system.impulses) {
    std::vector<Expr> outputs;
    for (const Jump& jump : jumps) outputs.insert(outputs.end(), {jump.coordinate, jump.clipped});
    impulses_.emplace_back(outputs);
  }
}

Path Stepper::start(const Point& point, const Stream& stream, double time) {
  Path path{.stream = stream,
            .now = {.time = time},
            .extinct_at = std::vector(system_->conditions.size(), kInfinity)};
  for (const ColouredNoise& noise : system_->noises) {
    path.noises.emplace_back(noise, path.noises.size(), point.constants(), stream);
    path.now.noise.push_back(path.noises.back().value());
  }
  path.now.noise_mean = path.now.noise;
  const auto position = initial_(point.constants());
  path.now.position.assign(position.begin(), position.end());
  for (const Accumulator& accumulator : system_->accumulators) {
    const double unbeaten = accumulator.type == Accumulator::Type::kLowest ? kInfinity : -kInfinity;
    path.now.running.push_back(accumulator.type == Accumulator::Type::kIntegral ? 0 : unbeaten);
  }
  check_finite(path, point);
  if (!path.failed()) observer_.inspect(path, point);
  return path;
}

/// Draws the step's Wiener increments, and takes the noises that do not cut it to its end.
void Stepper::draw_noise(Path& path, std::uint32_t number, double h) {
  const std::uint64_t per_step =
      system_->wieners + 2 * std::ranges::count_if(system_->noises, is_ou);
  std::uint64_t next = number * per_step;
  step_increments_.resize(system_->wieners);
  for (double& increment : step_increments_)
    increment = std::sqrt(h) * path.stream.increment(next++);

  first_noise_ = path.now.noise;
  for (std::size_t i = 0; i < path.noises.size(); ++i) {
    if (is_ou(system_->noises[i])) {
      path.now.noise_mean[i] =
          path.noises[i].diffuse(h, path.stream.increment(next), path.stream.increment(next + 1)) /
          h;
      next += 2;
    } else if (!system_->cuts_steps(i)) {
      path.now.noise_mean[i] = path.noises[i].switch_through(h, path.stream) / h;
    }
  }
}

double Stepper::time_to_next_cut(const Path& path) const {
  double time = kInfinity;
  for (std::size_t i = 0; i < path.noises.size(); ++i)
    if (system_->cuts_steps(i)) time = std::min(time, path.noises[i].wait());
  return time;
}

void Stepper::step(Path& path, const Point& point, std::uint32_t number, double time, double h) {
  if (path.failed()) return;
  draw_noise(path, number, h);
  path.now.time = time;
  stretch_.step = number;
  stretch_.step_start = time;
  stretch_.step_length = h;

  double remaining = h;
  for (stretch_.number = 0; remaining > 0; ++stretch_.number) {
    const double length = stretch_.length = std::min(remaining, time_to_next_cut(path));
    const bool cut = length < remaining;
    increments_ = step_increments_;
    for (std::size_t j = 0; cut && j < increments_.size(); ++j) {
      // The Brownian bridge, given the increment over the rest of the step.
      const double normal = path.stream.normal(
          Stream::block(kernels::Purpose::kSplitting, j / 4, stretch_.number, number), j % 4);
      increments_[j] = step_increments_[j] * length / remaining +
                       normal * std::sqrt(length * (remaining - length) / remaining);
      step_increments_[j] -= increments_[j];
    }
    remaining -= length;

    for (std::size_t i = 0; i < path.noises.size(); ++i)
      if (system_->cuts_steps(i)) path.now.noise_mean[i] = path.now.noise[i];
    stretch_.start = path.now;
    path.now.time = time + (h - remaining);
    for (std::size_t i = 0; i < path.noises.size(); ++i)
      path.now.noise[i] =
          system_->cuts_steps(i)
              ? path.now.noise[i]
              : std::lerp(first_noise_[i], path.noises[i].value(), 1 - remaining / h);
    move(path, point);
    check_finite(path, point);
    if (path.failed()) return;
    observer_.follow(path, point, stretch_);

    for (std::size_t i = 0; i < path.noises.size(); ++i) {
      if (!system_->cuts_steps(i)) continue;
      path.noises[i].pass(length, cut && path.noises[i].wait() <= length, path.stream);
      path.now.noise[i] = path.noises[i].value();
    }
  }
  observer_.inspect(path, point);
}

/// The scheme, over the current stretch.
void Stepper::move(Path& path, const Point& point) {
  const double time = stretch_.step_start + system_->coefficient_share() * stretch_.step_length;
  shock_.assign(path.now.position.size(), 0);
  const auto diffusion = point.evaluate(diffusion_, stretch_.start, time);
  for (std::size_t n = 0; n < entries_.size(); ++n)
    shock_[entries_[n].state] += diffusion[n] * increments_[entries_[n].wiener];
  const auto milstein = point.evaluate(milstein_, stretch_.start, time);
  for (std::size_t n = 0; const MilsteinTerm& term : system_->milstein_terms)
    shock_[term.state] += milstein[n++] * (increments_[term.first] * increments_[term.second] -
                                           (term.first == term.second ? stretch_.length : 0));

  const auto first = point.evaluate(drift_, stretch_.start, time);
  drift_values_.assign(first.begin(), first.end());
  advance_position(path);
  if (system_->scheme != Scheme::kHeun) return;

  const auto second = point.evaluate(drift_, path.now, time);
  for (std::size_t i = 0; i < second.size(); ++i)
    drift_values_[i] = (drift_values_[i] + second[i]) / 2;
  advance_position(path);
}

/// Goes from the stretch's start with the drift and the shock at hand.
void Stepper::advance_position(Path& path) const {
  for (std::size_t i = 0; i < shock_.size(); ++i) {
    const Coordinate& coordinate = system_->coordinates[i];
    double& x = path.now.position[i];
    if (!coordinate.moves || (coordinate.logarithmic && x == -kInfinity)) continue;
    x = stretch_.start.position[i] + (drift_values_[i] * stretch_.length + shock_[i]);
    if (coordinate.truncated && x < 0) x = 0;
  }
  observer_.hold(path, path.now.position);
}

void Stepper::check_finite(Path& path, const Point& point) const {
  for (std::size_t i = 0; i < path.now.position.size(); ++i) {
    const double x = path.now.position[i];
    if (system_->coordinates[i].logarithmic ? x < kLargestLog : std::isfinite(x)) continue;
    path.failed_at = point.elapsed(path.now.time);
    path.failed_state = static_cast<double>(i);
    std::ranges::replace(path.extinct_at, kInfinity, std::nan(""));
    return;
  }
}

void Stepper::apply_impulse(Path& path, const Point& point, const kernels::Segment& firing) {
  if (path.failed()) return;
  path.now.time = firing.time;
  const auto outputs =
      point.evaluate(impulses_[firing.target], path.now, firing.time, firing.counter);
  for (std::size_t n = 0; const Jump& jump : system_->impulses[firing.target]) {
    path.now.position[jump.state] = outputs[n++];
    path.clippings += outputs[n++];
  }
  observer_.hold(path, path.now.position);
  check_finite(path, point);
  if (!path.failed()) observer_.inspect(path, point);
}

std::vector<double> Stepper::save(const Path& path, const Point& point, double time) {
  const auto series = point.evaluate(series_, path.now, time);
  std::vector<double> rows(series.begin(), series.end());
  if (path.failed()) std::ranges::fill(rows, std::nan(""));
  rows.insert(rows.end(), path.extinct_at.begin(), path.extinct_at.end());
  rows.insert(rows.end(), {path.failed_at, path.failed_state, path.clippings});
  return rows;
}

}  // namespace shoal::reference

#include "host/backends/reference/stepper.hpp"

#include <algorithm>
#include <cmath>

namespace shoal::reference {

using kernels::Action;
using kernels::Purpose;

Stepper::Stepper(const System& system)
    : system_(&system),
      observer_(system),
      scheme_(system),
      stability_(system),
      triggers_(system),
      crossings_(system),
      start_(system.start),
      impulses_(system.impulses.begin(), system.impulses.end()),
      series_(system.series),
      correlated_(system.correlated_normals()),
      has_conditions_(
          std::ranges::count(system.impulses, Firing::Trigger::kCondition, &Firing::trigger) > 0),
      normals_(system.step_normals()) {}

void Stepper::pass(Path& path, const Point& point, const kernels::Segment& segment) {
  if (segment.action == Action::kStart) start(path, point, segment);
  if (path.failed()) return;
  path.now.time = path.now.mid_step = segment.time;
  path.now.step_length = segment.step_length;
  if (segment.action == Action::kSteps) {
    for (std::uint32_t n = 0; n < segment.steps && !path.failed(); ++n)
      step(path, point, segment, n);
  } else if (segment.action == Action::kImpulse) {
    impulses_[segment.target].apply(path, point, static_cast<std::uint32_t>(segment.counter) - 1);
    observer_.inspect(path, point, segment.time);
  } else if (segment.action == Action::kReact) {
    std::uint32_t streak = 0;
    triggers_.react(path, point, observer_, segment.time, segment.target, streak);
  } else if (segment.action == Action::kInspect) {
    observer_.inspect(path, point, segment.time);
  } else if (segment.action == Action::kRenew) {
    triggers_.draw_hazards(path);
    for (std::size_t i = 0; i < path.noises.size(); ++i)
      if (system_->noises[i].switches()) path.noises[i].renew(path.stream);
  }
}

void Stepper::start(Path& path, const Point& point, const kernels::Segment& segment) {
  const System& system = *system_;
  path = {.stream = path.stream,
          .now = {.time = segment.time,
                  .mid_step = segment.time,
                  .position = std::vector<double>(system.coordinates.size())},
          .triggers = std::vector<Trigger>(system.triggers.size()),
          .extinct_at = std::vector(system.conditions.size(), kInfinity)};
  std::ranges::fill(normals_, 0);
  for (std::size_t i = 0; i < system.noises.size(); ++i)
    if (system.noises[i].diffuses())
      normals_[system.first_normal(i)] = path.stream.at(Purpose::kOuStart, i, 0, 0).normal(0);
  correlate_normals(point, segment);
  for (std::size_t i = 0; const ColouredNoise& noise : system.noises) {
    const std::size_t table = system.chain_input(i);
    path.noises.emplace_back(noise, i, point.constants(),
                             point.inputs().subspan(table, system.chain_input(i + 1) - table),
                             path.stream, noise.diffuses() ? normals_[system.first_normal(i)] : 0);
    path.now.noise.push_back(path.noises[i++].value());
  }
  path.now.noise_mean = path.now.noise;
  for (const Accumulator& accumulator : system.accumulators) {
    const double unbeaten = accumulator.type == Accumulator::Type::kLowest ? kInfinity : -kInfinity;
    path.now.running.push_back(accumulator.type == Accumulator::Type::kIntegral ? 0 : unbeaten);
  }
  triggers_.draw_hazards(path);
  start_.apply(path, point, 0);
  observer_.inspect(path, point, segment.time);
}

void Stepper::draw_normals(const Path& path, std::uint32_t number, double h) {
  const bool refines = system_->variant == Variant::kRefined;
  const std::uint64_t first = (refines ? number / 2 : number) * normals_.size();
  for (std::size_t j = 0; j < normals_.size(); ++j) normals_[j] = path.stream.increment(first + j);
  if (!refines) return;

  const std::size_t half = number % 2;
  const auto added = [&](std::size_t j) {
    return path.stream.increment(first + j, Purpose::kRefinement);
  };
  for (std::size_t j = 0; j < system_->wieners; ++j)
    normals_[j] = (normals_[j] + (half == 0 ? 1 : -1) * added(j)) / std::numbers::sqrt2;
  for (std::size_t i = 0; i < path.noises.size(); ++i) {
    if (!system_->noises[i].diffuses()) continue;
    const std::size_t j = system_->first_normal(i);
    const auto halves =
        path.noises[i].refined(h, {normals_[j], normals_[j + 1], added(j), added(j + 1)});
    normals_[j] = halves[2 * half];
    normals_[j + 1] = halves[2 * half + 1];
  }
}

void Stepper::correlate_normals(const Point& point, const kernels::Segment& segment) {
  if (correlated_.empty()) return;
  const std::vector<double> independent = normals_;
  std::size_t entry = segment.target;
  for (std::size_t row = 0; row < correlated_.size(); ++row) {
    double& sum = normals_[correlated_[row]] = 0;
    for (std::size_t column = 0; column <= row; ++column)
      sum += point.inputs()[entry++] * independent[correlated_[column]];
  }
}

/// Moves the noises that do not cut steps to the end of the step.
void Stepper::move_noises(Path& path, double h) {
  increments_.resize(system_->wieners);
  for (std::size_t j = 0; j < increments_.size(); ++j) increments_[j] = std::sqrt(h) * normals_[j];
  first_noise_ = path.now.noise;
  std::size_t next = system_->wieners;
  for (std::size_t i = 0; i < path.noises.size(); ++i) {
    if (system_->noises[i].diffuses()) {
      path.now.noise_mean[i] = path.noises[i].diffuse(h, normals_[next], normals_[next + 1]) / h;
      next += 2;
    } else if (!system_->cuts_steps(i)) {
      path.now.noise_mean[i] = path.noises[i].switch_through(h, path.stream) / h;
    }
  }
}

void Stepper::step(Path& path, const Point& point, const kernels::Segment& segment,
                   std::uint32_t n) {
  const double h = stretch_.step_length = segment.step_length;
  stretch_.step = segment.first_step + n;
  stretch_.step_start = path.now.time = segment.time + (segment.steps_before + n) * h;
  path.now.mid_step = stretch_.step_start + h / 2;
  draw_normals(path, stretch_.step, h);
  correlate_normals(point, segment);
  move_noises(path, h);

  std::uint32_t streak = 0;
  double remaining = h;
  for (stretch_.number = 0; remaining > 0; ++stretch_.number) {
    triggers_.react(path, point, observer_, stretch_.step_end(), system_->impulses.size(), streak);
    if (stretch_.number == kernels::kMostPieces)
      path.fail(kernels::Failure::kTooManyFirings, 0, point.elapsed(path.now.time));
    if (path.failed()) return;
    const double length = take_stretch(path, point, remaining);
    if (path.failed()) return;
    remaining -= length;
    if (length > 0x1p-20 * h) streak = 0;
  }
  observer_.inspect(path, point, stretch_.step_end());
}

/// Draws the increments of a stretch whose length is set, and moves time and noises to its end.
void Stepper::begin_stretch(Path& path, double remaining) {
  const double length = stretch_.length;
  stretch_.touched.reset();
  stretch_.increments = increments_;
  // The Brownian bridge, given the increment over the rest of the step.
  for (std::size_t j = 0; length < remaining && j < increments_.size(); ++j)
    stretch_.increments[j] = increments_[j] * length / remaining +
                             stretch_.block(path, Purpose::kBridgeSplit, j / 4).normal(j % 4) *
                                 std::sqrt(length * (remaining - length) / remaining);

  for (std::size_t i = 0; i < path.noises.size(); ++i)
    if (system_->cuts_steps(i)) path.now.noise_mean[i] = path.now.noise[i];
  stretch_.start = path.now;
  const double share = 1 - (remaining - length) / stretch_.step_length;
  path.now.time = stretch_.step_start + share * stretch_.step_length;
  for (std::size_t i = 0; i < path.noises.size(); ++i)
    if (!system_->cuts_steps(i))
      path.now.noise[i] = std::lerp(first_noise_[i], path.noises[i].value(), share);
}

double Stepper::take_stretch(Path& path, const Point& point, double remaining) {
  stretch_.length = remaining;
  for (std::size_t i = 0; i < path.noises.size(); ++i)
    if (system_->cuts_steps(i))
      stretch_.length = std::clamp(path.noises[i].wait(), 0.0, stretch_.length);
  const auto firing = triggers_.await_firing(path, point, stretch_);
  if (path.failed()) return 0;
  begin_stretch(path, remaining);

  const Domain& domain = observer_.domain();
  scheme_.find_move(path, point, stretch_, domain, move_);
  const Proposal proposal{path, point, stretch_, move_.change};
  const bool stopped =
      has_conditions_ && (crossings_.stop_at_trigger_barrier(proposal, domain, scheme_) ||
                          Crossings::stop_at_condition(proposal, domain, triggers_));
  domain.move_freely(path, stretch_.start.position, move_.change);
  stability_.examine(path, point, stretch_, move_);
  domain.check_finite(path, point);
  if (path.failed()) return 0;
  observer_.follow(path, point, stretch_, move_);
  triggers_.charge(path, point, stretch_);
  if (firing && !stopped) path.triggers[*firing].phase = Trigger::Phase::kDue;

  const double length = stretch_.length;
  for (std::size_t j = 0; j < increments_.size(); ++j) increments_[j] -= stretch_.increments[j];
  for (std::size_t i = 0; i < path.noises.size(); ++i) {
    if (!system_->cuts_steps(i)) continue;
    path.noises[i].pass(length, length < remaining && path.noises[i].wait() <= length, path.stream);
    path.now.noise[i] = path.noises[i].value();
  }
  return length;
}

std::vector<double> Stepper::save(const Path& path, const Point& point, double time) {
  const auto series = point.evaluate(series_, path.now, time);
  std::vector<double> rows(series.begin(), series.end());
  if (path.failed()) std::ranges::fill(rows, std::nan(""));
  rows.insert(rows.end(), path.extinct_at.begin(), path.extinct_at.end());
  rows.insert(rows.end(), {path.failed() ? path.failed_at : std::nan(""), path.failure,
                           path.clippings, path.fastest_rate,
                           path.unstable_state ? static_cast<double>(*path.unstable_state) + 1 : 0,
                           path.made_up, static_cast<double>(path.made_up_state)});
  return rows;
}

}  // namespace shoal::reference

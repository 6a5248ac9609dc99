#include "host/backends/reference/triggers.hpp"

namespace shoal::reference {
namespace {

using kernels::Failure;
using Phase = Trigger::Phase;

double middle_of_step(const Stretch& stretch) {
  return stretch.step_start + stretch.step_length / 2;
}

/// One of the two words of the path's next event in a jump process.
double event_word(const Path& path, std::size_t word) {
  const std::size_t event = path.events.firings;
  return path.stream.at(kernels::Purpose::kEvents, 0, 0, event / 2).words[event % 2 * 2 + word];
}

}  // namespace

Triggers::Triggers(const System& system) : is_jump_process_(system.is_jump_process()) {
  for (const std::size_t i : system.triggers) {
    const Firing& firing = system.impulses[i];
    entries_.push_back(
        {i, firing.trigger == Firing::Trigger::kRate, step_tape({firing.signal}), Impulse(firing)});
  }
}

double Triggers::signal(const Path& path, const Point& point, std::size_t k, const Moment& moment,
                        double time) {
  return point.evaluate(entries_[k].signal, moment, time, path.triggers[k].firings + 1.0)[0];
}

void Triggers::draw_hazard(Path& path, std::size_t k) const {
  Trigger& trigger = path.triggers[k];
  if (!entries_[k].by_rate) return;
  if (is_jump_process_) {
    path.events.hazard = -std::log((event_word(path, 0) + 0.5) * 0x1p-32);
  } else {
    trigger.hazard =
        -std::log(path.stream.at(kernels::Purpose::kHazard, k, 0, trigger.firings).uniform(0));
  }
}

std::size_t Triggers::choose(const Path& path, double total) const {
  const double fraction =
      path.stream.at(kernels::Purpose::kChoice, 0, 0, path.events.firings).uniform(0);
  const double target = (event_word(path, 1) + fraction) * 0x1p-32 * total;
  std::size_t k = 0;
  double sum = entries_[k].rate_at_start;
  while (sum < target) sum += entries_[++k].rate_at_start;
  return k;
}

void Triggers::draw_hazards(Path& path) const {
  for (std::size_t k = 0; k < entries_.size(); ++k) draw_hazard(path, k);
}

void Triggers::watch(Path& path, const Point& point) {
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    Phase& phase = path.triggers[k].phase;
    if (entries_[k].by_rate || phase == Phase::kDue) continue;
    if (signal(path, point, k, path.now, path.now.time) == 0) {
      phase = Phase::kArmed;
    } else if (phase == Phase::kArmed) {
      phase = Phase::kDue;
    }
  }
}

void Triggers::react(Path& path, const Point& point, Observer& observer, double time,
                     std::size_t limit, std::uint32_t& streak) {
  while (!path.failed()) {
    watch(path, point);
    const auto due = std::ranges::find(path.triggers, Phase::kDue, &Trigger::phase);
    const std::size_t k = due - path.triggers.begin();
    if (due == path.triggers.end() || entries_[k].impulse >= limit) return;

    entries_[k].action.apply(path, point, due->firings++);
    due->phase = Phase::kSpent;
    if (entries_[k].by_rate) ++path.events.firings;
    draw_hazard(path, k);
    if (!entries_[k].by_rate && ++streak > kernels::kMostFiringsAtOnce)
      path.fail(Failure::kEndlessFiring, entries_[k].impulse, point.elapsed(path.now.time));
    observer.inspect(path, point, time);
  }
}

bool Triggers::would_fire(const Path& path, const Point& point, const Moment& moment) {
  for (std::size_t k = 0; k < entries_.size(); ++k)
    if (!entries_[k].by_rate && path.triggers[k].phase == Phase::kArmed &&
        signal(path, point, k, moment, moment.time) != 0)
      return true;
  return false;
}

std::optional<std::size_t> Triggers::await_firing(Path& path, const Point& point,
                                                  Stretch& stretch) {
  std::optional<std::size_t> next;
  double total = 0;
  for (std::size_t k = 0; k < entries_.size() && !path.failed(); ++k) {
    if (!entries_[k].by_rate) continue;
    const double rate = entries_[k].rate_at_start =
        signal(path, point, k, path.now, middle_of_step(stretch));
    const double hazard = std::max(path.triggers[k].hazard, 0.0);
    if (!(rate + hazard < kInfinity))
      path.fail(Failure::kRateNotFinite, entries_[k].impulse, point.elapsed(path.now.time));
    total += rate;
    if (!is_jump_process_ && rate > 0 && hazard / rate < stretch.length) {
      stretch.length = hazard / rate;
      next = k;
    }
  }
  if (!is_jump_process_ || path.failed()) return next;
  const double delay = std::max(path.events.hazard, 0.0) / total;
  if (!(delay < stretch.length)) return std::nullopt;
  stretch.length = delay;
  return choose(path, total);
}

void Triggers::charge(Path& path, const Point& point, const Stretch& stretch) {
  for (std::size_t k = 0; k < entries_.size(); ++k)
    if (entries_[k].by_rate)
      (is_jump_process_ ? path.events : path.triggers[k]).hazard -=
          stretch.length / 2 *
          (entries_[k].rate_at_start + signal(path, point, k, path.now, middle_of_step(stretch)));
}

}  // namespace shoal::reference

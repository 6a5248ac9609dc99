#include "host/ensemble/schedule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "host/ensemble/data_coverage.hpp"
#include "host/expression/time_series.hpp"
#include "host/model/chain.hpp"
#include "host/model/limits.hpp"

namespace shoal {
namespace {

using kernels::Action;
using kernels::Segment;

struct Event {
  double time = 0;
  /// Its place among the events of one instant: an impulse's index, or that of a save.
  std::ptrdiff_t order = 0;
  Action action = Action::kSave;  ///< kStop only ends a step.
};

void add_saves(const Timeline& timeline, std::vector<Event>& events) {
  const std::ptrdiff_t order =
      timeline.record == Record::kBefore ? -1 : std::numeric_limits<std::ptrdiff_t>::max();
  events.push_back({timeline.start, order});
  for (std::size_t k = 1;; ++k) {
    const double time = tidy_decimal(timeline.start + static_cast<double>(k) * timeline.save_every);
    if (time >= timeline.end - 2 * timeline.tolerance()) break;
    events.push_back({time, order});
  }
  events.push_back({timeline.end, order});
}

std::vector<double> firing_times(const Impulse& impulse, const Values& values,
                                 const Timeline& timeline) {
  const double first = timeline.start - timeline.tolerance();
  double last = timeline.end + timeline.tolerance();
  std::vector<double> times;
  for (const Formula& at : impulse.at)
    if (const double time = values(at.expr); time >= first && time <= last) times.push_back(time);
  if (!impulse.every) return times;

  const double period = values(impulse.every->expr);
  const double from = impulse.from ? values(impulse.from->expr) : timeline.start + period;
  if (impulse.until) last = std::min(last, values(impulse.until->expr) + timeline.tolerance());
  Timeline active = timeline;
  active.start = std::max(from, timeline.start);
  active.end = last;
  active.check_interval(period, "firings", limits::kFirings, impulse.every->place);
  const double skipped = std::max(0.0, std::ceil((first - from) / period));
  if (skipped > 1e15)
    impulse.from->place.refuse("this lies too many periods before the run",
                               "Start it nearer to t_start.");
  for (std::size_t k = 0;; ++k) {
    const double time = tidy_decimal(from + (skipped + static_cast<double>(k)) * period);
    if (time > last) return times;
    times.push_back(time);
  }
}

std::vector<Event> list_events(const Model& model, const Values& values, const Timeline& timeline) {
  std::vector<Event> events;
  add_saves(timeline, events);
  const std::size_t saves = events.size();
  for (std::size_t i = 0; i < model.impulses.size(); ++i) {
    for (const double time : firing_times(model.impulses[i], values, timeline))
      events.push_back({std::clamp(time, timeline.start, timeline.end),
                        static_cast<std::ptrdiff_t>(i), Action::kImpulse});
    if (events.size() - saves > limits::kFirings + model.impulses.size())
      Place{.file = model.file, .key = "impulse"}.refuse(
          "the impulses fire too often",
          fmt::format("The limit is {} firings in all.", limits::kFirings));
  }
  // Data jump or bend at their rows, which would cost accuracy within a step.
  for (const Data* data : data_read_throughout(model))
    for (const double time : data->series->times)
      if (time > timeline.start && time < timeline.end) events.push_back({time, 0, Action::kStop});
  std::ranges::sort(events, {}, &Event::time);
  return events;
}

/// Keeps the switches in a step few enough for their random addresses and for short launches.
double longest_allowed_step(const Model& model, const Values& values, const Timeline& timeline) {
  constexpr double kSwitchesPerStep = 1000;
  double rate = 0;
  for (const ColouredNoise& noise : model.noises)
    if (!noise.is_ou()) rate += switching_rate(noise, values);
  if (rate == 0) return timeline.dt;
  timeline.check_interval(1 / rate, "switches", limits::kSteps / 2,
                          {.file = model.file, .key = "noise"});
  return std::min(timeline.dt, kSwitchesPerStep / rate);
}

void add_steps(double from, double to, double dt, double tolerance, Schedule& schedule) {
  const double count = std::max(1.0, std::ceil((to - from - tolerance) / dt));
  const Segment steps{.action = Action::kSteps,
                      .steps = static_cast<std::uint32_t>(count),
                      .first_step = static_cast<std::uint32_t>(schedule.steps),
                      .time = from,
                      .step_length = (to - from) / count};
  schedule.segments.push_back(steps);
  schedule.steps += steps.steps;
  schedule.longest_step = std::max(schedule.longest_step, steps.step_length);
}

}  // namespace

double tidy_decimal(double value) {
  if (value == std::floor(value)) return value;
  std::array<char, 32> text{};
  const char* end =
      std::to_chars(text.begin(), text.end(), value, std::chars_format::general, 15).ptr;
  std::from_chars(text.data(), end, value);
  return value;
}

double Timeline::tolerance() const {
  constexpr double kRounding = 2e-14;  // Covers tidy_decimal.
  return std::max(1e-9 * std::min({dt, save_every, end - start}),
                  kRounding * std::max(std::abs(start), std::abs(end)));
}

void Timeline::check_interval(double interval, std::string_view what, std::uint64_t most,
                              const Place& place) const {
  const double count = (end - start) / interval;
  if (count > static_cast<double>(most))
    place.refuse(fmt::format("this makes {:.3g} {}", count, what),
                 fmt::format("The limit is {}: lengthen the interval, or shorten the run.", most));
  if (count >= 1 && interval <= 4 * tolerance())
    place.refuse(
        fmt::format("{} that are {} apart cannot be told apart near t = {}", what, interval, end),
        "Count time from nearer to the start, or lengthen the interval.");
}

Schedule make_schedule(const Model& model, const Values& values, const Timeline& timeline,
                       bool final_only) {
  std::vector<Event> events = list_events(model, values, timeline);
  const double dt = longest_allowed_step(model, values, timeline);
  const double tolerance = timeline.tolerance();

  Schedule schedule;
  schedule.segments.push_back({.action = Action::kStart, .time = timeline.start});
  std::vector<double> firings(model.impulses.size());
  double now = timeline.start;
  // Each step begins by firing the impulses whose conditions have turned true. At an instant of the
  // schedule they must take their turn in the file's order.
  const bool reacts =
      std::ranges::any_of(model.impulses, [](const Impulse& i) { return i.when.has_value(); });
  const auto react_before = [&](std::size_t impulse) {
    if (reacts)
      schedule.segments.push_back(
          {.action = Action::kReact, .target = static_cast<std::uint32_t>(impulse), .time = now});
  };
  for (auto first = events.begin(); first != events.end();) {
    const auto last = std::find_if(first, events.end(), [&](const Event& event) {
      return event.time > first->time + tolerance;
    });
    const auto save = std::ranges::find(first, last, Action::kSave, &Event::action);
    const double time = save == last ? first->time : save->time;
    if (time > now) add_steps(now, time, dt, tolerance, schedule);
    now = time;

    std::ranges::sort(first, last, {}, &Event::order);
    for (const Event& event : std::span(first, last)) {
      if (event.action == Action::kImpulse) {
        react_before(event.order);
        schedule.segments.push_back({.action = Action::kImpulse,
                                     .target = static_cast<std::uint32_t>(event.order),
                                     .time = now,
                                     .counter = ++firings[event.order]});
      } else if (event.action == Action::kSave && (!final_only || event.time == timeline.end)) {
        if (timeline.record == Record::kAfter) react_before(model.impulses.size());
        schedule.segments.push_back({.action = Action::kSave, .time = now});
        schedule.saved_times.push_back(event.time);
      }
    }
    first = last;
  }
  // Nothing would see what follows the last save.
  while (schedule.segments.back().action != Action::kSave) schedule.segments.pop_back();
  for (const Segment& segment : schedule.segments) schedule.rows += std::max(segment.steps, 1U);
  check_data_cover(model, timeline, schedule);
  return schedule;
}

ScheduleCursor::Taken ScheduleCursor::take(std::span<Segment> slice, std::uint32_t most_rows,
                                           std::uint32_t most_saves) {
  Taken taken;
  for (Segment& segment : slice) {
    if (done() || taken.rows == most_rows || taken.saves == most_saves) {
      segment = {};
      continue;
    }
    segment = remaining_.front();
    segment.first_row = taken.rows;
    if (segment.action == Action::kSave) segment.target = taken.saves++;
    segment.steps_before = steps_taken_;
    segment.first_step += steps_taken_;
    segment.steps = std::min(segment.steps - steps_taken_, most_rows - taken.rows);
    taken.rows += std::max(segment.steps, 1U);
    steps_taken_ += segment.steps;
    if (steps_taken_ == remaining_.front().steps) {
      remaining_ = remaining_.subspan(1);
      steps_taken_ = 0;
    }
  }
  return taken;
}

}  // namespace shoal

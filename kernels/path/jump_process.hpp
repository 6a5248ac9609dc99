#pragma once

#include "kernels/path/piece.hpp"
#include "kernels/path/triggers.hpp"

// A model in which only firings change the states, by Gillespie's direct method (J. Phys. Chem. 81,
// 1977). Event n of a path reads half of block n/2: one word for its wait and one for its kind.
// Where nothing depends on time, a path runs through a whole segment without noticing its steps, so
// lanes wait for each other only at its end.

namespace shoal::kernels {

/// Routines are given copies, so that the originals can stay in registers.
using Rates = Array<Reals, Model::kTriggers>;

/// The trigger that a draw of 64 bits chooses, so that the smallest rates get their share too.
SHOAL_ROUTINE Reals choose_finely(const Rates& rates, const Words word, const Words event,
                                  const Stream& stream) {
  const Words more = philox(stream, event, upper_address(Purpose::kChoice, 0))[0];
  Doubles total = 0;
  SHOAL_UNROLL
  for (int k = 0; k < Model::kTriggers; ++k) total = total + convert<double>(rates[k]);
  const Doubles target = (convert<double>(word) + uniform<double>(more)) * 0x1p-32 * total;
  Doubles sum = 0;
  Doubles chosen = 0;
  SHOAL_UNROLL
  for (int k = 0; k + 1 < Model::kTriggers; ++k) {
    sum = sum + convert<double>(rates[k]);
    chosen = select(sum < target, Doubles(k + 1), chosen);
  }
  return convert<Real>(chosen);
}

SHOAL_ROUTINE void fail_by_rate(Path& path, const Step& step, const Rates& rates,
                                const Truths failed) {
  Reals culprit = 0;
  Reals sum = 0;
  SHOAL_UNROLL
  for (int k = 0; k < Model::kTriggers; ++k) {
    const Real own = blame(Failure::kRateNotFinite, Model::trigger(k).impulse);
    culprit = select(sum < kNever, Reals(own), culprit);
    sum = sum + rates[k];
  }
  fail(path, step.diagnostics, failed, culprit, step.row.elapsed + path.events[0].clock.high[0]);
}

/// Fires the chosen triggers as any impulse is fired, and then those whose conditions turn true.
SHOAL_ROUTINE void fire_in_full(Path& path, const Step& step, const Reals chosen,
                                const Truths where) {
  SHOAL_UNROLL
  for (int k = 0; k < Model::kTriggers; ++k) {
    Reals& phase = path.triggers[k].phase;
    if (Model::trigger(k).by_rate)
      phase = select(chosen == static_cast<Real>(k), Reals(kDue), phase);
  }
  Reals streak = 0;
  react(path, step, path.events[0].clock.high[0], where, kAllImpulses, streak);
}

/// The events of a time in which the rates change only by firings. That time starts with `step`.
class EventLoop {
 public:
  SHOAL_INLINE EventLoop(Path& path, const Step& step)
      : path_(path), events_(path.events[0]), step_(step) {}

  /// Fires all events before `end`. A later call goes on with the same bits as if there had been no
  /// pause.
  SHOAL_INLINE void run_until(Real end) {
    Words block = events_.count >> 1;
    Truths skips_first = convert<Real>(convert<int>(events_.count & 1)) == 1;
    Truths going = path_.alive();
    do {
      const Block words =
          philox_rounds<10>(block, upper_address(Purpose::kEvents, 0), step_.stream.path_low,
                            step_.stream.path_high, step_.stream.seed_low, step_.stream.seed_high);
      const Reals first = exponential<Real>(words[0]);
      const Reals second = exponential<Real>(words[2]);
      going = try_event(first, words[1], end, going && !skips_first) || (going && skips_first);
      going = try_event(second, words[3], end, going);
      skips_first = {};
      block = block + 1;
      stop_explosions(block, going);
    } while (any(going));
  }

  /// Lets the time up to `end` pass, after run_until(end), because the rates may change there.
  SHOAL_INLINE void close(Real end) {
    const Reals rest = max(-events_.clock.above(0, end, 0), Reals(0));
    events_.spent.add(0, total_ * rest);
    pass(rest, path_.alive());
    events_.clock.set(0, end);
    if (Model::kHasCreepingWatches) settle(path_, step_, end);
  }

 private:
  /// Returns the lanes that had an event, and live on.
  SHOAL_INLINE Truths try_event(const Reals& hazard, const Words& word, Real end, Truths active) {
    Rates rates;
    SHOAL_UNROLL
    for (int k = 0; k < Model::kTriggers; ++k) {
      rates[k] = Model::trigger(k).by_rate ? rate_of(path_, k, step_) : Reals(0);
      total_ = k == 0 ? rates[k] : total_ + rates[k];
    }
    if (const Truths broken = active && !(total_ < kNever); any(broken)) [[unlikely]] {
      fail_by_rate(path_, step_, Rates(rates), broken);
      active = active && !broken;
    }
    const Reals delay = max(hazard - events_.spent.high[0], Reals(0)) / total_;
    Sums<1> arrival = events_.clock;
    arrival.add(0, delay);
    const Truths fires = active && arrival.high[0] < end;
    pass(delay, fires);
    events_.clock.copy_where(fires, arrival);
    events_.spent.set_where(fires, 0, Reals(0));
    const Reals chosen = select(fires, choose(rates, word, fires), Reals(-1));
    events_.count = events_.count + one_where(fires);

    Truths in_full = fires;
    if constexpr (!Model::kHasCreepingWatches) {
      in_full = fires && !shift(chosen, fires);
      settle(path_, step_, events_.clock.high[0]);
    }
    if (!Model::kHasConditionTriggers && !any(in_full)) [[likely]]
      return fires;
    fire_in_full(path_, step_, select(in_full, chosen, Reals(-1)), fires);
    return fires && path_.alive();
  }

  /// The word's first 24 bits choose the trigger, unless they fall within rounding of a boundary.
  SHOAL_INLINE Reals choose(const Rates& rates, const Words& word, const Truths& fires) const {
    constexpr Real kRounding = (Model::kTriggers + 2) * Real{0x1p-23};
    const Reals target = convert<Real>(convert<int>(word >> 8)) * Real{0x1p-24} * total_;
    Reals chosen = 0;
    Reals sum = 0;
    Reals nearest = kNever;
    SHOAL_UNROLL
    for (int k = 0; k + 1 < Model::kTriggers; ++k) {
      sum = k == 0 ? rates[k] : sum + rates[k];
      chosen = select(sum < target, Reals(static_cast<Real>(k + 1)), chosen);
      nearest = min(nearest, abs(sum - target));
    }
    const Truths in_doubt = fires && nearest <= total_ * kRounding;
    if (!any(in_doubt)) [[likely]]
      return chosen;
    return select(in_doubt, choose_finely(Rates(rates), word, events_.count, step_.stream), chosen);
  }

  /// Fires the triggers that only add whole numbers to states, unless that meets an edge of a
  /// state's range. Returns the lanes that it has dealt with.
  SHOAL_INLINE Truths shift(const Reals& chosen, const Truths& fires) {
    const States change = Model::shifts(chosen);
    Sums<Model::kStates> after = path_.position;
    Truths plain = fires && Model::only_shifts(chosen);
    SHOAL_UNROLL
    for (int i = 0; i < Model::kStates; ++i) {
      if (!Model::is_shifted(i)) continue;
      after.add(i, change[i]);
      if (Model::state(i).truncated) plain = plain && 0 <= after.high[i];
    }
    SHOAL_UNROLL
    for (int w = 0; w < Model::kWalls; ++w) {
      const WallTraits wall = Model::wall(w);
      const Reals level = Model::wall_level(w, step_.scope(path_)).high;
      const auto is_inside = [&](const Reals& x) { return wall.side > 0 ? level < x : x < level; };
      plain = plain && (change[wall.state] == 0 || (is_inside(after.high[wall.state]) &&
                                                    is_inside(path_.position.high[wall.state])));
    }
    SHOAL_UNROLL
    for (int i = 0; i < Model::kStates; ++i)
      if (Model::is_shifted(i)) path_.position.set_where(plain, i, after.high[i], after.rest(i));
    return plain;
  }

  /// Follows the integrals, and whatever else may change, through a time without events.
  SHOAL_INLINE void pass(const Reals& length, const Truths& where) {
    if constexpr (Model::kHasCreepingWatches) {
      Piece piece{};
      piece.offset = events_.clock.high[0];
      piece.length = select(where, length, Reals(0));
      const Path saved = path_;
      take_piece(path_, step_, piece, {{}, saved.position.high, saved.position.high, {}});
      restore_where(!where, saved, path_);
    } else {
      SHOAL_UNROLL
      for (int k = 0; k < Model::kAccumulators; ++k)
        if (Model::accumulator(k).side == 0)
          path_.running.add_where(where, k, Model::accumulated(k, step_.scope(path_)) * length);
    }
  }

  /// After every kMostPieces events, fails the paths that took less than a step for them.
  SHOAL_INLINE void stop_explosions(const Words& block, Truths& going) {
    const Truths due = going && convert<Real>(convert<int>(block & (kMostPieces / 2 - 1))) == 0;
    if (!any(due)) [[likely]]
      return;
    const Reals now = step_.row.elapsed + events_.clock.high[0];
    const Truths explodes = due && now - events_.checked_at < step_.segment.length;
    fail(path_, step_.diagnostics, explodes, blame(Failure::kTooManyFirings, 0), now);
    events_.checked_at = select(due, now, events_.checked_at);
    going = going && !explodes;
  }

  Path& path_;
  Events& events_;
  const Step& step_;
  Reals total_;  ///< The sum of the latest rates.
};

SHOAL_ROUTINE void fire_until(Path& path, const Step& step, Real end, bool opens, bool closes) {
  if (opens) {
    path.events[0].clock.set(0, 0);
    // A condition may have turned true by a jump in time, or by a scheduled impulse.
    if (Model::kInspects && !Model::kHasCreepingWatches) settle(path, step, 0);
    if (Model::kHasConditionTriggers) fire_in_full(path, step, -1, !Truths{});
  }
  EventLoop loop(path, step);
  loop.run_until(end);
  if (closes) loop.close(end);
}

/// Takes the steps of a segment, of which `first` is the first in this slice.
SHOAL_INLINE void take_events(Path& path, const Step& first, const Segment& segment) {
  const bool is_steady = segment.is_steady != 0;
  SHOAL_KEEP_LOOP
  for (U32 n = 0; n < (is_steady ? 1 : segment.steps); ++n) {
    StepRow row = (&first.row)[n];
    if (is_steady) row.elapsed = first.segment.elapsed;
    const U32 steps = is_steady ? segment.steps_before + segment.steps : 1;
    fire_until(path, first.at(row, is_steady ? first.segment.first_step : first.number + n),
               static_cast<Real>(steps * segment.step_length),
               !is_steady || segment.steps_before == 0, !is_steady || segment.steps_after == 0);
  }
}

}  // namespace shoal::kernels

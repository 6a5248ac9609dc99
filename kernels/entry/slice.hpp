#pragma once

#include "kernels/noise/refinement.hpp"
#include "kernels/path/events.hpp"
#include "kernels/path/jump_process.hpp"
#include "kernels/path/step.hpp"

// The two jobs of a launch: to tabulate the coefficients of a slice of time, and to take a group of
// paths through it.

namespace shoal::kernels {

/// A group of paths as it is stored between launches.
struct Group {
  Path path;
  Diagnostics diagnostics;
};

constexpr Footprint kFootprint{kLanes, sizeof(Group), sizeof(Constants), sizeof(SegmentRow),
                               sizeof(StepRow)};

/// One grid point's part of a launch.
struct Slice {
  const double* inputs;
  const Segment* segments;
  Constants* constants;
  SegmentRow* segment_rows;
  StepRow* step_rows;

  SHOAL_INLINE Slice(const Launch& launch, U64 point)
      : inputs(launch.inputs + point * launch.max_inputs),
        segments(launch.segments + point * launch.max_segments),
        constants(static_cast<Constants*>(launch.constants) + point),
        segment_rows(static_cast<SegmentRow*>(launch.segment_rows) + point * launch.max_segments),
        step_rows(static_cast<StepRow*>(launch.step_rows) + point * launch.max_rows) {}
};

SHOAL_INLINE void tabulate_segment(const Segment& segment, const Clock& clock, SegmentRow& row) {
  const double h = segment.step_length;
  row.length = static_cast<Real>(h);
  row.inverse_length = static_cast<Real>(h > 0 ? 1 / h : 0);
  row.inputs = clock.inputs;
  row.data = clock.data;
  row.start_time = segment.time;
  row.step_length = h;
  row.first_step = segment.first_step - segment.steps_before;
  row.elapsed = static_cast<Real>(segment.time - clock.inputs[Model::kStartTimeInput]);
  const bool draws_noise = segment.action == Action::kSteps || segment.action == Action::kStart;
  for (int i = 0; draws_noise && i < kMixingEntries; ++i)
    row.mixing[i] = static_cast<Real>(clock.inputs[segment.target + i]);
  for (int i = 0; i < Model::kNoises; ++i) {
    const NoiseSetting setting = Model::noise_setting(i, clock);
    NoiseStep& step = row.noises[i];
    step.tau = static_cast<Real>(setting.tau);
    step.mean = static_cast<Real>(setting.mean);
    step.start_mean = static_cast<Real>(setting.start_mean);
    step.start_deviation = static_cast<Real>(sqrt(setting.start_variance));
    step.amplitude = static_cast<Real>(setting.amplitude);
    step.q = static_cast<Real>(setting.q);
    prepare_ou(setting, h, step);
  }
  if (segment.action != Action::kSteps || Model::kTriggers > 0)
    Model::event_coefficients(clock, row.coefficients);
}

/// Fills the tables for one segment. The rows are divided among `worker_count` callers, of which
/// this is number `worker`.
SHOAL_INLINE void tabulate(const Launch& launch, U32 point, U32 index, U32 worker,
                           U32 worker_count) {
  const Slice slice(launch, point);
  const Segment segment = slice.segments[index];
  if (segment.action == Action::kStop) return;
  Clock clock{slice.inputs, launch.data, segment.time, segment.step_length, segment.counter};
  if (worker == 0 && index == 0) Model::constants(clock, slice.constants->values);
  if (worker == 0) tabulate_segment(segment, clock, slice.segment_rows[index]);

  const U32 rows = segment.action == Action::kSteps ? segment.steps : 1;
  for (U32 n = worker; n < rows; n += worker_count) {
    clock.time = segment.time + (segment.steps_before + n) * segment.step_length;
    StepRow& row = slice.step_rows[segment.first_row + n];
    row.elapsed = static_cast<Real>(clock.time - slice.inputs[Model::kStartTimeInput]);
    row.is_examined = is_examined(segment.first_step + n, Model::kRefines) ? 1 : 0;
    Model::step_coefficients(clock, row.coefficients);
  }
}

using StepIncrements = Increments<Real, Model::kStepNormals>;

SHOAL_ROUTINE void take_steps(Path& stored, const Step& first, U32 steps,
                              StepIncrements& increments) {
  Path path = stored;
  increments.start(first.number, first.segment.length);
  NextSwitches next{};
  const StepRow* row = &first.row;
  for (U32 number = first.number; number != first.number + steps; ++number, ++row) {
    // Told of the alignment, a GPU fetches a row with a few wide loads.
    const auto* aligned =
        static_cast<const StepRow*>(__builtin_assume_aligned(row, alignof(StepRow)));
    const Step step = first.at(*aligned, number);
    take_step(path, step, Model::kRefines ? refined_normals(step) : increments.take(number), next);
  }
  stored = path;
}

SHOAL_INLINE void advance(const Launch& launch, U32 point, U32 group) {
  const Slice slice(launch, point);
  const U32 offset = group * kLanes;
  const Stream stream = stream_of(launch.seed, launch.first_path + offset);
  Group& stored = static_cast<Group*>(launch.groups)[U64{point} * (launch.stride / kLanes) + group];
  Path path{};
  if (slice.segments[0].action != Action::kStart) path = stored.path;
  StepIncrements increments(stream);
  BridgeWords bridge_words;

  for (U32 i = 0; i < launch.max_segments && slice.segments[i].action != Action::kStop; ++i) {
    const Segment& segment = slice.segments[i];
    const Step step{stream,
                    stored.diagnostics,
                    bridge_words,
                    *slice.constants,
                    slice.segment_rows[i],
                    slice.step_rows[segment.first_row],
                    segment.first_step};
    if (segment.action == Action::kSteps) {
      if constexpr (Model::kIsJumpProcess) {
        take_events(path, step, segment);
      } else if (!Model::kRestsInSteps) {
        take_steps(path, step, segment.steps, increments);
      }
    } else if (segment.action == Action::kSave) {
      constexpr U32 kRows = SaveRows{Model::kSeries, Model::kConditions}.count();
      const U64 first_row = (U64{point} * launch.max_saves + segment.target) * kRows;
      save(path, step, launch.values + first_row * launch.stride + offset, launch.stride);
    } else if (Model::kHasConditionTriggers && segment.action == Action::kReact) {
      Reals streak = 0;
      react(path, step, 0, !Truths{}, static_cast<int>(segment.target), streak);
    } else if (Model::kInspects && segment.action == Action::kInspect) {
      settle(path, step, 0);
    } else if (Model::kSplits && segment.action == Action::kRenew) {
      renew_waits(path, step);
    } else {
      change_at_once(path, step, segment);
    }
  }
  stored.path = path;
}

/// The four words of one block for a group, so that users can check the streams of their hardware.
SHOAL_INLINE void write_words(U64 seed, U64 first_path, U64 block, double* words, U64 stride) {
  const Block drawn =
      philox(stream_of(seed, first_path), static_cast<U32>(block), static_cast<U32>(block >> 32));
  SHOAL_UNROLL
  for (int i = 0; i < 4; ++i) store(convert<double>(drawn[i]), words + i * stride);
}

}  // namespace shoal::kernels

#pragma once

#include "kernels/noise/ornstein_uhlenbeck.hpp"
#include "kernels/noise/switching.hpp"
#include "kernels/path/passage.hpp"

// What happens at single instants: the start, impulses and saves. All work in double precision.

namespace shoal::kernels {

struct WidePath {
  Array<Doubles, Model::kStates> position;
  Array<Doubles, Model::kNoises> noise;
  Array<Doubles, Model::kAccumulators> running;

  SHOAL_INLINE explicit WidePath(const Path& path)
      : position(path.position.widened()),
        noise(path.noise.widened()),
        running(path.running.widened()) {}

  SHOAL_INLINE Scope<double> scope(const Step& step) const {
    return {nullptr,       step.segment.coefficients.data(), position.data(), noise.data(), nullptr,
            running.data()};
  }
};

SHOAL_INLINE void start(Path& path, const Step& step) {
  path = Path{};
  step.ledger = Ledger{};
  path.failed_at = kNever;
  SHOAL_UNROLL
  for (int c = 0; c < Model::kConditions; ++c) path.extinct_at[c] = kNever;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kNoises; ++i) {
    if (Model::noise_law(i) == NoiseLaw::kOrnsteinUhlenbeck) {
      start_ou(path, i, step);
    } else {
      start_switching(path, i, step);
    }
  }
  const auto initial = Model::initial(WidePath(path).scope(step));
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) path.position.assign(i, initial[i]);
  note_extremes(path, step, true);
}

SHOAL_INLINE void apply_impulse(Path& path, const Step& step, int impulse) {
  const auto jump = Model::jump(impulse, WidePath(path).scope(step));
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) path.position.assign(i, jump.position[i]);
  const Reals clippings = select(path.failed_at == kNever, convert<Real>(jump.clippings), Reals(0));
  if (any(0 < clippings)) step.ledger.clippings = step.ledger.clippings + clippings;
}

/// Applies the start or an impulse, with all that follows from it.
SHOAL_INLINE void change_at_once(Path& path, const Step& step, const Segment& segment) {
  if (segment.action == Action::kStart) {
    start(path, step);
  } else {
    apply_impulse(path, step, static_cast<int>(segment.target));
  }
  hold_absorbed(path);
  detect_failure(path, step.ledger, step.row.elapsed);
  settle(path, step);
}

/// `rows` points at this group's place in the first row.
SHOAL_INLINE void save(const Path& path, const Step& step, double* rows, U64 stride) {
  constexpr SaveRows kRows{Model::kSeries, Model::kConditions};
  const auto series = Model::series(WidePath(path).scope(step));
  const auto put = [&](U32 row, const Doubles& values) { store(values, rows + row * stride); };
  const Doubles failed_at = convert<double>(path.failed_at);
  const auto alive = failed_at == kInfinity;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kSeries; ++i) put(i, select(alive, series[i], Doubles(kNotANumber)));
  SHOAL_UNROLL
  for (int c = 0; c < Model::kConditions; ++c)
    put(kRows.extinct_at(c), convert<double>(path.extinct_at[c]));
  put(kRows.failed_at(), failed_at);
  put(kRows.failed_state(), convert<double>(step.ledger.failed_state));
  put(kRows.clippings(), convert<double>(step.ledger.clippings));
}

}  // namespace shoal::kernels

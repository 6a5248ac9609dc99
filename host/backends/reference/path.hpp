#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "host/backends/reference/noise.hpp"
#include "host/system/system.hpp"

namespace shoal::reference {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The arguments of the model's expressions at one moment.
struct Moment {
  double time = 0;
  /// The middle and the length of the step that holds the moment. An event is a step of no length.
  double mid_step = 0;
  double step_length = 0;
  std::vector<double> position;
  std::vector<double> noise;
  std::vector<double> noise_mean;
  std::vector<double> running;
};

/// One path's state for an impulse that fires by condition or by rate.
struct Trigger {
  enum class Phase { kSpent, kArmed, kDue };
  Phase phase = Phase::kArmed;
  double hazard = 0;  ///< How much more integrated rate is needed for the next firing.
  std::uint32_t firings = 0;
};

struct Path {
  Stream stream{0, 0};
  Moment now;
  std::vector<Noise> noises;
  std::vector<Trigger> triggers;
  /// In a jump process the rates share this hazard, and its firings count all their events.
  Trigger events;
  /// extinct_at and failed_at count from t_start, and are encoded as kernels::SaveRows describes.
  std::vector<double> extinct_at;
  double failed_at = kInfinity;
  double failure = 0;
  double clippings = 0;
  double fastest_rate = 0;
  std::optional<std::size_t> unstable_state;
  double made_up = 0;
  std::size_t made_up_state = 0;

  bool failed() const { return failed_at < kInfinity; }

  void note_rate(double rate, bool is_unstable, std::size_t state) {
    if (unstable_state) return;
    fastest_rate = std::max(fastest_rate, rate);
    if (is_unstable) unstable_state = state;
  }

  void fail(kernels::Failure cause, std::size_t culprit, double elapsed) {
    failed_at = elapsed;
    failure = kernels::failure_code(cause, culprit);
    std::ranges::replace(extinct_at, kInfinity, std::nan(""));
  }
};

/// A part of a step, which the kernels call a piece. No firing falls inside it, nor any switch that
/// cuts steps. It ends at Path::now.
struct Stretch {
  Moment start;
  double length = 0;
  std::vector<double> increments;
  /// If the stretch ends at its first touch of a trigger barrier, that barrier's coordinate and
  /// side. The coordinate then never went beyond the barrier.
  std::optional<std::pair<std::size_t, double>> touched;
  /// The number of the step, the stretch's number within it, and the step's start and length.
  std::uint32_t step = 0;
  std::uint32_t number = 0;
  double step_start = 0;
  double step_length = 0;

  double step_end() const { return step_start + step_length; }

  /// A block of random numbers that belongs to this stretch.
  Stream::Block block(const Path& path, kernels::Purpose purpose, std::size_t source) const {
    return path.stream.for_piece(number).at(purpose, source, number % kernels::kAddressedPieces,
                                            step);
  }
};

/// When the system's scheme reads time-dependent coefficients.
inline double coefficient_time(const System& system, const Stretch& stretch) {
  return stretch.step_start + system.coefficient_share() * stretch.step_length;
}

/// The result of applying a scheme to a stretch.
struct Move {
  std::vector<double> change;
  // The first and last positions at which the scheme read the drift.
  std::vector<double> start;
  std::vector<double> stage;
  std::vector<double> withheld;  ///< The share of each population's outflows that was withheld.
};

/// A tape for expressions that are read within steps, with their jumps in time read at mid-step.
inline Tape step_tape(std::vector<Expr> outputs) {
  std::ranges::transform(outputs, outputs.begin(), with_jumps_at_mid_step);
  return Tape(outputs);
}

/// The values of one grid point.
class Point {
 public:
  Point(const System& system, std::span<const double> inputs)
      : inputs_(inputs),
        start_time_(inputs[system.inputs().start_time()]),
        constants_(Bindings()
                       .bind(Kind::kParameter, inputs)
                       .bind(Kind::kInitial, inputs.subspan(system.inputs().initial(0)))
                       .bind(Kind::kDt, &inputs[system.inputs().dt()])
                       .bind(Kind::kStartTime, &inputs[system.inputs().start_time()])) {}

  std::span<const double> inputs() const { return inputs_; }
  const Bindings& constants() const { return constants_; }
  double elapsed(double time) const { return time - start_time_; }

  /// The result points into `moment` and `time`.
  Bindings bindings(const Moment& moment, const double& time) const {
    return Bindings(constants_)
        .bind(Kind::kTime, &time)
        .bind(Kind::kMidStep, &moment.mid_step)
        .bind(Kind::kStepLength, &moment.step_length)
        .bind(Kind::kCoordinate, moment.position)
        .bind(Kind::kNoise, moment.noise)
        .bind(Kind::kNoiseMean, moment.noise_mean)
        .bind(Kind::kRunning, moment.running);
  }

  /// Evaluates at a moment, but with coefficients of the given time.
  std::span<const double> evaluate(Tape& tape, const Moment& moment, double time,
                                   double counter = 0) const {
    return tape(bindings(moment, time).bind(Kind::kCounter, &counter));
  }

 private:
  std::span<const double> inputs_;
  double start_time_;
  Bindings constants_;
};

}  // namespace shoal::reference

#pragma once

#include <limits>
#include <span>
#include <vector>

#include "host/backends/reference/noise.hpp"
#include "host/system/system.hpp"

namespace shoal::reference {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The arguments of the model's expressions at one moment.
struct Moment {
  double time = 0;
  std::vector<double> position;
  std::vector<double> noise;
  std::vector<double> noise_mean;
  std::vector<double> running;
};

struct Path {
  Stream stream{0, 0};
  Moment now;
  std::vector<Noise> noises;
  /// These count from t_start, and are encoded as kernels::SaveRows describes.
  std::vector<double> extinct_at;
  double failed_at = kInfinity;
  double failed_state = 0;
  double clippings = 0;

  bool failed() const { return failed_at < kInfinity; }
};

/// A stretch of time with no switch that the equations would feel inside it. It ends at Path::now.
struct Stretch {
  Moment start;
  double length = 0;
  /// Its step, its place within that, and the step's extent.
  std::uint32_t step = 0;
  std::uint32_t number = 0;
  double step_start = 0;
  double step_length = 0;
};

/// The values of one grid point.
class Point {
 public:
  Point(const System& system, std::span<const double> inputs)
      : start_time_(inputs.back()),
        constants_(Bindings()
                       .bind(Kind::kParameter, inputs)
                       .bind(Kind::kInitial, inputs.subspan(system.parameters))
                       .bind(Kind::kDt, &inputs[inputs.size() - 2])
                       .bind(Kind::kStartTime, &inputs.back())) {}

  const Bindings& constants() const { return constants_; }
  double elapsed(double time) const { return time - start_time_; }

  /// Evaluates at a moment, but with coefficients of the given time.
  std::span<const double> evaluate(Tape& tape, const Moment& moment, double time,
                                   double counter = 0) const {
    return tape(Bindings(constants_)
                    .bind(Kind::kTime, &time)
                    .bind(Kind::kCounter, &counter)
                    .bind(Kind::kCoordinate, moment.position)
                    .bind(Kind::kNoise, moment.noise)
                    .bind(Kind::kNoiseMean, moment.noise_mean)
                    .bind(Kind::kRunning, moment.running));
  }

 private:
  double start_time_;
  Bindings constants_;
};

}  // namespace shoal::reference

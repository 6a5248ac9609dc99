#pragma once

#include <span>

#include "host/expression/tape.hpp"
#include "host/system/system.hpp"

namespace shoal {

/// The sizes of the eigenvalues of a drift's Jacobian.
struct Rates {
  double fastest = 0;
  /// The fastest rate among the modes that grow or oscillate. An implicit step that is too long for
  /// such a mode damps it. So does half that step, so comparing the two does not reveal the error.
  double undamped = 0;
  std::size_t undamped_state = 0;  ///< Roughly, the state most involved in that mode.

  void include(const Rates& other);
};

/// An implicit step resolves growing and oscillating modes if step * Rates::undamped is at most
/// this.
inline constexpr double kUndampedReach = 0.5;

/// Computes the Rates of a system of up to limits::kImplicitStates states.
class Spectrum {
 public:
  explicit Spectrum(const System& system);

  /// `states` are in the model's units, and coloured noises at their means. `constants` must bind
  /// the parameters.
  Rates at(Bindings constants, double time, std::span<const double> states);
  /// The larger of the fastest rates at `states` and one Euler step further on.
  double fastest_within(const Bindings& constants, double time, std::span<const double> states,
                        double step);

 private:
  const System* system_;
  Tape noise_means_;
  std::vector<double> drift_;  ///< The drift from the latest call of at().
  Tape linearised_;            ///< The drift, and then its Jacobian.
};

}  // namespace shoal

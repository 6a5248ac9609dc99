#pragma once

#include <span>

#include "host/expression/tape.hpp"
#include "host/system/system.hpp"

namespace shoal {

/// The sizes of the eigenvalues of a drift's Jacobian.
struct Rates {
  double fastest = 0;
  /// The fastest of those that grow or oscillate. An implicit step that is too long for such a mode
  /// damps it, and half that step does too.
  double lively = 0;
  std::size_t lively_state = 0;  ///< The one that takes most part in it, roughly.

  void include(const Rates& other);
};

/// An implicit step follows a lively mode if its length times that rate is no more than this.
inline constexpr double kLivelyReach = 0.5;

/// For systems of up to limits::kImplicitStates states.
class Spectrum {
 public:
  explicit Spectrum(const System& system);

  /// `states` are in the model's units, and coloured noises at their means. `constants` must bind
  /// the parameters.
  Rates at(Bindings constants, double time, std::span<const double> states);
  /// The fastest rate at the start of a step, or where the drift there would lead within it.
  double fastest_within(const Bindings& constants, double time, std::span<const double> states,
                        double step);

 private:
  const System* system_;
  Tape noise_means_;
  std::vector<double> drift_;  ///< At the latest states.
  Tape linearised_;            ///< The drift, and then its Jacobian.
};

}  // namespace shoal

#pragma once

#include "kernels/lanes/lanes.hpp"
#include "kernels/launch.hpp"
#include "kernels/random/philox.hpp"

// The terms in which a generated model is written. SHOAL_REAL is the precision of the steps.

namespace shoal::kernels {

using Real = SHOAL_REAL;
using Reals = Lanes<Real>;
using Doubles = Lanes<double>;
using Truths = Mask<Real>;

enum class Scheme { kHeun, kEuler, kMilstein };

struct StateTraits {
  bool logarithmic;  ///< A population, held as its logarithm.
  bool truncated;    ///< Any other population.
  bool moves;        ///< It has an equation.
  bool noisy;        ///< White noise drives it.
};

enum class NoiseLaw { kOrnsteinUhlenbeck, kSwitching, kSwitchingThatCutsSteps };

struct NoiseSetting {
  double tau;
  double variance;
  double start_variance;
  double mean;
  double start_mean;
  double q;
  double amplitude;
};

struct AccumulatorTraits {
  int side;   ///< 1 for a lowest value, -1 for a highest, 0 for an integral.
  int state;  ///< The coordinate whose extreme it is, else -1.
};

struct BarrierTraits {
  int condition;  ///< For a tripwire, its trigger.
  int state;
  bool strict;
  bool moves;  ///< Its level depends on time.
};

/// A barrier holds where side * (coordinate - level) is negative.
struct BarrierLevel {
  Reals side;
  Reals start_high;  ///< The level at the step's start, in two parts like a state.
  Reals start_low;
  Reals end_high;
  Reals end_low;
};

struct TriggerTraits {
  int impulse;
  bool by_rate;
};

/// What differs between the paths that fire an impulse, or start.
struct Occasion {
  const Stream& stream;
  const double* data;
  Doubles time;
  Words firings;  ///< Earlier ones of this impulse.
  Mask<double> active;

  SHOAL_INLINE Doubles counter() const { return convert<double>(firings) + 1; }
};

template <int States>
struct Jump {
  Array<Doubles, States> position;
  Doubles clippings;  ///< How many populations would have become negative.
};

/// The moment for which coefficients are tabulated.
struct Clock {
  const double* inputs;  ///< The parameters, the initial values, dt, t_start and tables.
  const double* data;
  double time;
  double step_length;
  double counter;
};

/// What a model's expressions can read. T is Real in steps and double at events.
template <class T>
struct Scope {
  const T* constants;
  const T* coefficients;
  const Lanes<T>* position;
  const Lanes<T>* noise;
  const Lanes<T>* noise_mean;
  const Lanes<T>* running;
};

/// 1 in the lanes of the mask, and 0 in the others.
SHOAL_INLINE Words one_where(const Truths& mask) {
  return convert<U32>(convert<int>(select(mask, Reals(1), Reals(0))));
}

/// What is lost when x is rounded to Real.
SHOAL_INLINE double rounding_rest(double x) {
  const double rounded = static_cast<Real>(x);
  return abs(rounded) < kInfinity ? x - rounded : 0;
}

}  // namespace shoal::kernels

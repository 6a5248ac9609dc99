#pragma once

#include <optional>
#include <vector>

#include "host/model/model.hpp"
#include "kernels/launch.hpp"

// A model in the coordinates in which it is integrated. Every backend starts from this.
// States appear as Kind::kCoordinate, and Kind::kRunning indexes System::accumulators.

namespace shoal {

/// Stands for ln 0 where that must be finite. Only a population of exactly zero lies below it.
inline constexpr double kLogOfZero = -1e30;

struct Coordinate {
  /// A population whose drift and noise are proportional to it; zero is minus infinity.
  bool logarithmic = false;
  /// Any other population; it is cut off at 0.
  bool truncated = false;
  bool moves = false;
  Expr drift;
  std::vector<Expr> diffusion;  ///< One for each Wiener process.
  Expr variance_rate;           ///< The sum of the diffusion's squares.
  /// What `heun` adds to keep its order where the noise is not additive.
  Expr second_order;
};

/// Holds where side * (coordinate - level) is below 0, or at 0 unless strict. Side is 1 or -1.
/// Both are the same for all paths, and only the level may change in time; a level that is not a
/// number is never reached.
struct Barrier {
  std::size_t state = 0;
  Expr side;
  Expr level;
  bool strict = false;
  /// Of the Brownian bridge between steps; 0 where the noise vanishes at the level.
  Expr variance_rate;
};

/// Holds if any barrier does, or the rest.
struct Condition {
  std::vector<Barrier> barriers;
  Expr rest;
  std::vector<std::size_t> absorbed;
};

struct Accumulator {
  enum class Type { kIntegral, kLowest, kHighest };
  Type type = Type::kIntegral;
  Expr argument;  ///< May use earlier accumulators.

  /// The extreme of a bare coordinate also takes in what happens between steps.
  std::optional<std::size_t> bridged_state() const {
    if (type == Type::kIntegral || !argument.is_symbol(Kind::kCoordinate)) return std::nullopt;
    return argument.index();
  }

  friend bool operator==(const Accumulator&, const Accumulator&) = default;
};

/// One assignment of an impulse.
struct Jump {
  std::size_t state = 0;
  Expr coordinate;
  Expr clipped;  ///< Whether the population would have become negative.
};

/// What an impulse does, or the start.
struct Firing {
  enum class Trigger { kSchedule, kCondition, kRate };
  Trigger trigger = Trigger::kSchedule;
  Expr signal;  ///< The condition or the rate.
  std::vector<Jump> jumps;
  std::vector<Draw> draws;
  std::size_t first_draw = 0;  ///< Draws are numbered through the model, for their addresses.
};

/// A barrier with white noise in the condition of an impulse, which a path may touch between steps.
struct Tripwire {
  std::size_t trigger = 0;  ///< Its place in System::triggers.
  Barrier barrier;
  /// The smallest Wiener increments that move the barrier's coordinate by 1.
  std::vector<Expr> direction;
};

/// Adds coefficient * (dW_first * dW_second - [first == second] * h) to a coordinate.
struct MilsteinTerm {
  std::size_t state = 0;
  std::size_t first = 0;
  std::size_t second = 0;
  Expr coefficient;
};

/// The kernels that pilots and rare events need, and that a plain run should not pay for.
enum class Variant {
  kPlain,
  kRefined,    ///< Each step is two, which divide its noise between them.
  kSplitting,  ///< Paths can be cloned.
};

struct System {
  Variant variant = Variant::kPlain;
  Scheme scheme = Scheme::kHeun;
  std::size_t parameters = 0;
  std::vector<Coordinate> coordinates;
  std::size_t wieners = 0;
  std::vector<ColouredNoise> noises;
  std::vector<DriverCorrelation> driver_correlations;
  std::vector<std::shared_ptr<const TimeSeries>> data;
  /// For each noise, whether the equations use its value. The others enter linearly, through their
  /// exact mean over the step (Kind::kNoiseMean).
  std::vector<bool> pointwise;
  std::vector<MilsteinTerm> milstein_terms;
  Firing start;  ///< It sets every state, in order.
  std::vector<Firing> impulses;
  std::vector<std::size_t> triggers;  ///< The impulses by condition or rate.
  std::vector<Tripwire> tripwires;
  std::vector<Accumulator> accumulators;
  std::vector<Condition> conditions;
  std::vector<Expr> series;  ///< The values of states and observables, in the model's units.

  /// Whether steps are cut at this noise's switches.
  bool cuts_steps(std::size_t noise) const { return pointwise[noise] && !noises[noise].is_ou(); }
  bool cuts_steps() const;
  /// Whether the expression can change, other than through t, while nothing switches or fires.
  bool moves_between_events(const Expr& e) const;
  /// How far through a step the scheme reads time-dependent coefficients.
  double coefficient_share() const { return scheme == Scheme::kHeun ? 0.5 : 0; }
  /// Of the normals that drive a step: one for each Wiener process, then two for each OU noise.
  std::size_t step_normals() const { return first_normal(noises.size()); }
  std::size_t first_normal(std::size_t noise) const;
  /// The OU noises that are correlated with another, in order.
  std::vector<std::size_t> correlated_noises() const;
  /// Where their normals are among those of a step.
  std::vector<std::size_t> correlated_normals() const;
  /// The inputs of a point are the parameters, the initial values, dt, t_start, and then tables.
  std::size_t dt_input() const { return parameters + coordinates.size(); }
  /// Where the table of a Markov noise starts; for noises.size(), where the last one ends.
  std::size_t chain_input(std::size_t noise) const;
  kernels::SaveRows save_rows() const {
    return {static_cast<kernels::U32>(series.size()), static_cast<kernels::U32>(conditions.size())};
  }
  /// The scheme's weak order on this system.
  int weak_order() const;
};

System make_system(const Model& model, Scheme scheme);

}  // namespace shoal

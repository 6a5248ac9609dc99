#pragma once

#include <optional>
#include <vector>

#include "host/model/model.hpp"
#include "host/system/time_dependence.hpp"
#include "kernels/launch.hpp"

// A model in the coordinates in which it is integrated. Every backend starts from this.
// States appear as Kind::kCoordinate, and Kind::kRunning indexes System::accumulators.

namespace shoal {

/// Stands for ln 0 where that must be finite. Only a population of exactly zero lies below it.
inline constexpr double kLogOfZero = -1e30;

/// The Brownian bridge that describes a quantity between the ends of a step.
struct Bridge {
  Expr variance_rate;
  /// How far the bridge must pass a level to count, because coloured noise cannot turn at once.
  Expr standoff;
};

struct Coordinate {
  /// A population held as its logarithm, since its drift and noise are proportional to it. Zero is
  /// minus infinity.
  bool logarithmic = false;
  /// Any other population; it is cut off at 0.
  bool truncated = false;
  bool moves = false;
  /// A truncated population whose drift depends on it, so that its outflows may cease at 0.
  bool drains = false;
  /// A draining population whose drift has a switch such as `x > 0`, so that it can slide along 0.
  bool slides = false;
  Expr drift;
  std::vector<Expr> diffusion;  ///< One for each Wiener process.
  Expr variance_rate;           ///< The sum of the diffusion's squares.
  /// What a scheme of second order adds where the noise is not additive.
  Expr second_order;
};

/// A level that a coordinate cannot pass: one of `[bounds]`, or 0 for a population whose noise does
/// not cease there.
struct Wall {
  std::size_t state = 0;
  int side = 1;  ///< 1 for a floor, -1 for a ceiling.
  Expr level;
  bool absorbs = false;
  /// Declared in `[bounds]`. Otherwise the wall is a population's 0, and what it adds to the
  /// population is reported as `made_up`.
  bool is_given = true;
  Expr variance_rate;  ///< The coordinate's variance rate on the wall.
};

/// A Wiener process's share in a coordinate, where the process fades at the edge of some state's
/// range as sqrt(x) does at 0. Its increments are skewed so as not to pass the edges.
struct FadingNoise {
  std::size_t wiener = 0;
  std::size_t state = 0;
  Expr low;  ///< `low` and `high` are the edges, and are infinite where the noise does not fade.
  Expr high;
  /// The derivative of the drift by the state, for the state at whose edge the process fades.
  Expr feedback;
};

/// A barrier holds where side * (coordinate - level) is below 0, or at 0 unless strict. Side is 1
/// or -1. Side and level are the same for all paths, and only the level may change in time; a NaN
/// level is never reached.
struct Barrier {
  std::size_t state = 0;
  Expr side;
  Expr level;
  bool strict = false;
  Bridge bridge;  ///< It has no variance where the noise vanishes at the level.
  /// The barrier applies to the pieces of steps at whose start this holds.
  Expr guard = 1;
  /// Set for a curved barrier, which holds where this gap is below 0. Such a barrier uses `state`
  /// only to address its random draws.
  std::optional<Expr> gap;

  bool moves() const { return gap.value_or(level).uses(Kind::kTime); }
};

/// An extinction condition. It holds if any barrier holds, or if `rest` does.
struct Condition {
  std::vector<Barrier> barriers;
  Expr rest;
  std::vector<std::size_t> absorbed;
};

struct Accumulator {
  enum class Type { kIntegral, kLowest, kHighest };
  Type type = Type::kIntegral;
  Expr argument;  ///< May use earlier accumulators.
  /// Whether the integrand shares a switch with a drift. It is then read where the scheme reads the
  /// drift, or the two would disagree however small the step.
  bool follows_scheme = false;

  /// The coordinate, if this is the extreme of a bare one. Such an extreme also covers the path
  /// between steps.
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
  /// Set if the assignment adds this whole number to the state, apart from the edges of its range.
  std::optional<double> shift;
};

/// What an impulse does, or the start.
struct Firing {
  enum class Trigger { kSchedule, kCondition, kRate };
  Trigger trigger = Trigger::kSchedule;
  Expr signal;  ///< The condition or the rate.
  std::vector<Jump> jumps;
  std::vector<Draw> draws;
  std::size_t first_draw = 0;  ///< Draws are numbered through the model, for their addresses.

  /// Whether it fires at a rate and only adds whole numbers to states, as a reaction does.
  bool only_shifts() const;
  /// The draws that are made from a normal share random blocks, four to each, in their order.
  struct SharedNormal {
    std::size_t address;  ///< The number, through the model, of the block's first draw.
    std::size_t place;
    std::size_t sharers;
  };
  SharedNormal shared_normal(std::size_t draw) const;
};

/// A barrier with white noise in the condition of an impulse, which a path may touch between steps.
struct TriggerBarrier {
  std::size_t trigger = 0;  ///< Its place in System::triggers.
  Barrier barrier;
  /// How far each Wiener process moves the barrier's coordinate, or its gap.
  std::vector<Expr> loadings;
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
  kRefined,    ///< Each step is split into two halves, which divide its noise between them.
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
  std::vector<Wall> walls;
  std::vector<FadingNoise> fading_noises;  ///< In the order of their Wiener processes.
  /// Whether a piece of the length Kind::kPieceLength may reach an edge at which noise fades.
  Expr near_edge;
  bool has_switching_drift = false;  ///< Some drift jumps as the states move.
  Firing start;                      ///< It sets every state, in order.
  std::vector<Firing> impulses;
  std::vector<std::size_t> triggers;  ///< The impulses by condition or rate.
  std::vector<TriggerBarrier> trigger_barriers;
  std::vector<Accumulator> accumulators;
  std::vector<Condition> conditions;
  std::vector<Expr> series;  ///< The values of states and observables, in the model's units.
  std::vector<TimeSwitch> time_switches;
  std::vector<TimeCurve> time_curves;

  /// What is evaluated at steps beside the equations: signals, running statistics and conditions.
  std::vector<Expr> watched_expressions() const;
  /// Whether a condition or an extreme may change at an instant at which only time moves on.
  bool inspects_at_jumps() const;
  /// Whether nothing changes within a step, apart from switches and firings. This assumes that
  /// steps end wherever an expression of t jumps.
  bool is_constant_within_steps() const;
  /// Whether only firings change the states, some of them at a rate, and none waits for a quantity
  /// that changes gradually. Rates may vary with t.
  bool is_jump_process() const;
  /// Whether an extinction condition or a running statistic must be followed between firings even
  /// where the states stand still, because it reads t or another running statistic.
  bool has_creeping_watches() const;
  /// Whether steps change nothing at all, as in a model of scheduled impulses alone.
  bool rests_in_steps() const;
  bool has_floor(std::size_t state) const;
  /// The variance of a Wiener increment: the symbol of Kind::kPieceLength with index 0, or index 1
  /// for a fading noise. The latter is 0 where that noise is added after the scheme.
  Expr increment_variance(std::size_t wiener) const;
  /// Whether steps are cut at this noise's switches.
  bool cuts_steps(std::size_t noise) const { return pointwise[noise] && noises[noise].switches(); }
  bool cuts_steps() const;
  /// Whether the expression can change, other than through t, while nothing switches or fires.
  bool moves_between_events(const Expr& e) const;
  bool is_of_second_order() const { return traits_of(scheme).weak_order == 2; }
  /// How far through a step the scheme reads time-dependent coefficients.
  double coefficient_share() const { return is_of_second_order() ? 0.5 : 0; }
  /// The number of normals in a step: one for each Wiener process, then two for each OU noise.
  std::size_t step_normals() const { return first_normal(noises.size()); }
  std::size_t first_normal(std::size_t noise) const;
  /// The OU noises that are correlated with another, in order.
  std::vector<std::size_t> correlated_noises() const;
  /// The indices of the correlated noises' normals among those of a step.
  std::vector<std::size_t> correlated_normals() const;
  kernels::InputLayout inputs() const {
    return {static_cast<kernels::U32>(parameters), static_cast<kernels::U32>(coordinates.size())};
  }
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

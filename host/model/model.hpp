#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/model/choices.hpp"
#include "host/model/noise.hpp"
#include "host/model/place.hpp"

// A checked model: what the file says, with definitions expanded and names resolved to symbols.
// A symbol's index is its position in the matching list below, which keeps the file's order.

namespace shoal {

struct NamedFormula {
  std::string name;
  Formula formula;
};

/// d(state) = drift * dt + sum of diffusion[j] * dW_j, in Ito's sense and with independent W_j. The
/// reader has converted Stratonovich equations and correlated Wiener processes to that.
struct Equation {
  Expr drift;
  std::vector<Expr> diffusion;  ///< One for each Wiener process of the model.
  Place place;
};

/// What a symbol of Kind::kDraw stands for. Its arguments may use earlier draws of the same list.
struct Draw {
  enum class Law {
    kNormal,   ///< Mean 0 and variance 1.
    kUniform,  ///< Between 0 and 1.
    kPoisson,
    kBinomial,
    kBeta,
  };
  Law law = Law::kNormal;
  std::vector<Expr> arguments;
};

/// What `[bounds]` says of a state. The limits are expressions of the parameters.
struct StateBounds {
  std::optional<Formula> min;
  std::optional<Formula> max;
  bool absorb = false;  ///< If false, the bounds reflect.

  bool any() const { return min || max; }
};

struct State {
  std::string name;
  bool is_population = false;
  Formula initial;  ///< May use Model::initial_draws, and other states for their initial values.
  std::optional<Equation> equation;
  StateBounds bounds;
};

struct Data {
  std::string name;
  std::shared_ptr<const TimeSeries> series;
  Place place;
};

struct Impulse {
  struct Assignment {
    std::size_t state = 0;
    Expr value;
  };
  // The trigger is `at`, `every`, `when` or `rate`.
  std::vector<Formula> at;
  std::optional<Formula> every;
  std::optional<Formula> from;
  std::optional<Formula> until;
  std::optional<Formula> when;
  std::optional<Formula> rate;
  std::vector<Assignment> assignments;  ///< All are applied simultaneously.
  std::vector<Draw> draws;
  Place place;
};

struct Running {
  enum class Statistic { kIntegral, kAverage, kLowest, kHighest };
  Statistic statistic = Statistic::kIntegral;
  Expr argument;             ///< May use earlier running statistics.
  std::optional<Expr> from;  ///< When an average begins, if not at the start.

  friend bool operator==(const Running&, const Running&) = default;
};

struct Extinction {
  std::string name;
  Formula condition;
  std::vector<std::size_t> absorbed;  ///< States held at 0 once the condition has held.
};

/// A range that an expression of the parameters must lie in, checked once they are known.
struct Requirement {
  enum class Range { kFinite, kNotNegative, kPositive, kUpToHalf };
  Formula formula;
  Range range = Range::kFinite;
};

/// Any other condition on the parameters, with what to say if it fails.
struct Demand {
  Formula holds;
  std::string problem;
  std::string remedy;
};

struct RunTable {
  std::optional<Formula> t_start;
  std::optional<Formula> t_end;
  std::optional<Formula> dt;
  std::optional<Formula> save_every;
  std::optional<Formula> period;
  std::optional<Formula> paths;
  std::optional<Formula> seed;
  /// The seed again where it is written as an integer, which a double may not hold exactly.
  std::optional<std::uint64_t> whole_seed;
  std::optional<Scheme> scheme;
  std::optional<Precision> precision;
  Record record = Record::kBefore;
  bool is_stratonovich = false;  ///< As the file was written. The equations here are Ito's.
};

struct Model {
  std::string file;
  std::string text;
  std::string title;
  std::vector<NamedFormula> parameters;  ///< Each may use other parameters, without a cycle.
  std::vector<State> states;
  std::vector<Draw> initial_draws;
  std::vector<std::string> wieners;
  std::vector<ColouredNoise> noises;
  std::vector<DriverCorrelation> driver_correlations;
  std::vector<Data> data;
  std::vector<Impulse> impulses;
  std::vector<Running> running;
  std::vector<NamedFormula> observables;
  std::vector<Extinction> extinctions;
  std::vector<Requirement> requirements;
  std::vector<Demand> demands;
  RunTable run;

  /// What a run reports: the states, then the observables.
  std::vector<std::string> series_names() const {
    std::vector<std::string> names;
    names.reserve(states.size() + observables.size());
    for (const State& state : states) names.push_back(state.name);
    for (const NamedFormula& observable : observables) names.push_back(observable.name);
    return names;
  }
};

}  // namespace shoal

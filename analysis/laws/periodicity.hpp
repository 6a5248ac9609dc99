#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/model/values.hpp"

namespace shoal::theory {

/// What an expression settles into as a clock (t, or an impulse's counter) runs on: thresholds
/// have been passed and transients have died away.
struct LongRunForm {
  Expr settled;
  /// The periods of its sines, cosines, remainders and floors; infinite for a constant argument.
  std::vector<Expr> periods;
  /// The expression is periodic only if all of these are 0.
  std::vector<Expr> trends;
};

LongRunForm long_run_form(const Expr& e, const Expr& clock);

/// The least common multiple of the finite periods, if it is at most 10,000 times the longest;
/// 0 if none is finite.
std::optional<double> common_period(std::span<const double> periods);

/// An expression of an impulse by `every`, with t written in terms of the counter.
Expr by_counter(const Model& model, const Impulse& impulse, const Expr& e);

/// The period of a whole model: as given under [run], or inferred.
class ModelPeriod {
 public:
  explicit ModelPeriod(const Model& model);

  /// 0 if the model settles into constants; nothing if it never repeats.
  std::optional<double> operator()(const Values& values);

 private:
  Tape periods_;
  Tape trends_;
};

}  // namespace shoal::theory

#include "host/system/splitting.hpp"

#include <optional>

#include "host/system/conditions.hpp"
#include "kernels/reduce/resampling.hpp"

namespace shoal {
namespace {

/// Some measure that falls as a condition comes closer to holding; only its order matters. There is
/// none for a condition on the time alone.
std::optional<Expr> distance_to(const Expr& e, bool negated, Translator& translate) {
  if (e.is_uniform()) return std::nullopt;
  if (e.op() == Op::kNot) return distance_to(e[0], !negated, translate);
  if (e.op() == Op::kAnd || e.op() == Op::kOr) {
    const auto first = distance_to(e[0], negated, translate);
    const auto second = distance_to(e[1], negated, translate);
    if (!first || !second) return first ? first : second;
    return (e.op() == Op::kAnd) == negated ? minimum(*first, *second) : maximum(*first, *second);
  }

  // A barrier is measured in its coordinate, where paths are closest to Gaussian.
  if (const Condition solved = extinction_condition(negated ? negation(e) : e, translate);
      solved.barriers.size() == 1 && !solved.barriers.front().gap) {
    const Barrier& barrier = solved.barriers.front();
    // A level that is infinite, or out of reach for now, would hide the differences between paths.
    const Expr level = choose(less(abs(barrier.level), -kLogOfZero), barrier.level, 0);
    return barrier.side * (Expr::symbol(Kind::kCoordinate, barrier.state) - level);
  }
  Expr gap = -translate(e);
  if (yields_truth(e.op())) gap = translate(e[0]) - translate(e[1]);
  if (e.op() == Op::kEqual) gap = abs(gap);
  return negated ? -gap : gap;
}

}  // namespace

System make_splitting_system(const Model& model, System system, std::size_t condition) {
  system.variant = Variant::kSplitting;
  Translator translate(model, system);
  system.series = {
      distance_to(model.extinctions[condition].condition.expr, false, translate).value_or(0)};
  for (std::size_t i = 0; i < system.noises.size(); ++i)
    system.series.push_back(Expr::symbol(Kind::kNoise, i));
  for (std::size_t i = 0; i < system.coordinates.size(); ++i)
    system.series.push_back(Expr::symbol(Kind::kCoordinate, i));
  if (system.series.size() > kernels::kMostFeatures) system.series.resize(kernels::kMostFeatures);
  return system;
}

}  // namespace shoal

#include "analysis/local/newton.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/laws/low_density.hpp"

namespace shoal::theory {
namespace {

/// Rounds to 0 a rate that comes only from the absent populations' vanishing densities, however it
/// compares with its derivatives.
double without_remnant(double rate) { return std::abs(rate) < 1e-60 ? 0 : rate; }

/// The equations around one iterate.
class Iterate {
 public:
  Iterate(Field& field, const Values& values, const Unknowns& unknowns, const Vector& point)
      : field_(&field), values_(&values), unknowns_(&unknowns), point_(point) {
    const Field::Sample sample = field(values, point);
    residual_ = sample.value(unknowns.indices).unaryExpr(&without_remnant);
    jacobian_ = sample.jacobian(unknowns.indices, unknowns.indices).unaryExpr(&without_remnant);
    sensitivity_ = Vector::Zero(size());
    for (Index j = 0; j < size(); ++j) sensitivity_ += jacobian_.col(j).cwiseAbs() * unit(j);
  }

  bool is_finite() const { return residual_.allFinite() && jacobian_.allFinite(); }

  /// Whether moving each unknown by that share of its unit could account for the residual.
  bool solves(double tolerance) const {
    return is_finite() && (residual_.array().abs() <= tolerance * sensitivity_.array()).all();
  }

  bool is_on_plateau() const {
    const Vector nudge = 1e-3 * generic_step();
    const Vector above = residual_at(moved(nudge, /*in_populations=*/false));
    const Vector below = residual_at(moved(-nudge, /*in_populations=*/false));
    return (sensitivity_.array() < kRemnant && (above.array() == 0 || below.array() == 0)).any();
  }

  /// One step of Newton's method undoes a nudge from a simple root, but only half of one from a
  /// double root. That shows a singular Jacobian where rounding has left a tiny pivot.
  bool is_simple_root() const {
    const Vector nudge = 1e-5 * generic_step();
    const Iterate nudged(*field_, *values_, *unknowns_, moved(nudge, /*in_populations=*/false));
    return !nudged.is_finite() || length(nudged.newton_step().x + nudge) < 0.1 * length(nudge);
  }

  /// The point, with variables that differ from 0 only by rounding set to 0.
  Vector tidied() const {
    Vector point = point_;
    for (Index j = 0; j < size(); ++j)
      if (double& x = point[unknowns_->indices[j]]; std::abs(x) < 1e-14 * unit(j)) x = 0;
    return point;
  }

  Solution newton_step() const { return solve_linear(jacobian_, -residual_); }

  double length(const Vector& step) const {
    double longest = 0;
    for (Index j = 0; j < size(); ++j) longest = std::max(longest, std::abs(step[j]) / unit(j));
    return longest;
  }

  /// A point along the step with a smaller residual, if there is one.
  std::optional<Vector> advance(const Vector& step) const {
    const double now = misfit(residual_);
    // The full step is exact for rates that are linear in logarithms (Gompertz), and the same
    // step taken in the populations themselves for rates that are linear in those (Lotka-Volterra).
    const Vector by_logs = moved(step, /*in_populations=*/false);
    const Vector by_populations = moved(step, /*in_populations=*/true);
    const double after_logs = misfit_at(by_logs);
    const double after_populations = misfit_at(by_populations);
    if (std::min(after_logs, after_populations) < 0.9 * now)
      return after_logs <= after_populations ? by_logs : by_populations;

    constexpr double kLongestDampedStep = 4;
    double share = std::min(0.5, kLongestDampedStep / length(step));
    for (int halving = 0; halving < 8; ++halving, share /= 2) {
      Vector trial = moved(share * step, /*in_populations=*/false);
      if (misfit_at(trial) < 0.999 * now) return trial;
    }
    return std::nullopt;
  }

 private:
  Index size() const { return residual_.size(); }

  /// A logarithm's unit is 1, unless it is so large that rounding blurs small steps.
  double unit(Index j) const {
    const double size = std::abs(point_[unknowns_->indices[j]]);
    return std::max(unknowns_->typical[j], unknowns_->logarithmic[j] ? size / 100 : size);
  }

  Vector generic_step() const {
    Vector step(size());
    for (Index j = 0; j < size(); ++j) step[j] = unit(j) / std::sqrt(j + 1);
    return step;
  }

  Vector moved(const Vector& step, bool in_populations) const {
    Vector point = point_;
    for (Index j = 0; j < size(); ++j)
      point[unknowns_->indices[j]] +=
          in_populations && unknowns_->logarithmic[j] ? std::log1p(step[j]) : step[j];
    return point;
  }

  double misfit(const Vector& residual) const {
    double sum = 0;
    for (Index i = 0; i < size(); ++i)
      sum += std::abs(residual[i]) / (sensitivity_[i] > 0 ? sensitivity_[i] : 1);
    return std::isnan(sum) ? INFINITY : sum;
  }

  Vector residual_at(const Vector& point) const {
    return field_->value(*values_, point)(unknowns_->indices).unaryExpr(&without_remnant);
  }

  double misfit_at(const Vector& point) const {
    return point.allFinite() ? misfit(residual_at(point)) : INFINITY;
  }

  Field* field_;
  const Values* values_;
  const Unknowns* unknowns_;
  Vector point_;
  Vector residual_;
  Matrix jacobian_;
  Vector sensitivity_;
};

}  // namespace

std::optional<Root> find_root(Field& field, const Values& values, const Unknowns& unknowns,
                              Vector start) {
  if (unknowns.indices.empty()) return Root{std::move(start)};
  constexpr int kIterations = 100;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    const Iterate iterate(field, values, unknowns, start);
    if (!iterate.is_finite()) break;
    const auto [step, unique] = iterate.newton_step();
    const double length = iterate.length(step);
    if (auto better = length > 1e-15 ? iterate.advance(step) : std::nullopt) {
      start = std::move(*better);
      continue;
    }
    // Rounding stops the search at a double root about this far away.
    constexpr double kTolerance = 1e-7;
    if (!(length < kTolerance) || !iterate.solves(kTolerance)) break;
    if (iterate.is_on_plateau()) return Root{std::move(start), true, true};
    return Root{iterate.tidied(), !unique || !iterate.is_simple_root()};
  }
  return std::nullopt;
}

bool is_root(Field& field, const Values& values, const Unknowns& unknowns, const Vector& point) {
  return Iterate(field, values, unknowns, point).solves(1e-6);
}

}  // namespace shoal::theory

#include "host/backends/reference/implicit.hpp"

#include <Eigen/LU>

#include "host/system/jacobian.hpp"

namespace shoal::reference {
namespace {

using Eigen::Index;
using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using Vector = Eigen::VectorXd;

Vector as_vector(std::span<const double> values) {
  return Eigen::Map<const Vector>(values.data(), std::ssize(values));
}

template <class Numbers>
Numbers finite_or_zero(const Numbers& numbers) {
  return numbers.array().isFinite().select(numbers, 0);
}

/// Adds Newton's update to `change`, capped where it would blow up a logarithm. On return `update`
/// holds the relative size of each entry.
void apply_update(const System& system, const std::vector<double>& start,
                  const std::vector<double>& known, Vector& update, std::vector<double>& change) {
  for (Index i = 0; i < update.size(); ++i) {
    const bool is_log = system.coordinates[i].logarithmic;
    if (is_log) update[i] = std::min(update[i], 2 + std::max(change[i], 0.0) / 4);
    change[i] += update[i];
    update[i] /= std::abs(change[i]) + (is_log ? 1 : std::abs(start[i]) + std::abs(known[i]));
  }
}

}  // namespace

ImplicitStages::ImplicitStages(const System& system) : system_(&system) {
  if (traits_of(system.scheme).is_implicit) linearised_ = step_tape(linearised_drift(system));
}

void ImplicitStages::solve(Path& path, const Point& point, const Stretch& stretch,
                           const Domain& domain, Flows& flows, double share,
                           const std::vector<double>& known, std::vector<double>& change) {
  constexpr int kMostTurns = 60;
  const std::vector<double>& start = stretch.start.position;
  const Index size = std::ssize(start);
  const double weight = kernels::kInnerStage * stretch.length;
  Moment moment = stretch.start;
  for (std::size_t i = 0; i < moment.noise.size(); ++i)
    moment.noise[i] = std::lerp(moment.noise[i], path.now.noise[i], share);

  bool converged = false;
  double determinant = 1;
  Index culprit = 0;
  for (int turn = 0; turn < kMostTurns && !converged; ++turn) {
    domain.place(path, point, start, change, moment.position);
    const auto beyond =
        finite_or_zero<Vector>(as_vector(start) + as_vector(change) - as_vector(moment.position));
    flows.open_outflows(path, point, stretch, domain, moment, moment.position);
    const auto values =
        point.evaluate(linearised_, moment, stretch.step_start + share * stretch.step_length);
    auto jacobian = finite_or_zero<Matrix>(Eigen::Map<const Matrix>(&values[size], size, size));
    Vector residual = as_vector(known) - as_vector(change) +
                      weight * (as_vector(values.first(size)) + jacobian * beyond);
    for (Index i = 0; i < size; ++i) {
      const bool absent = system_->coordinates[i].logarithmic
                              ? start[i] == -kInfinity
                              : start[i] == 0 && values[i] == 0 && known[i] == 0;
      if (!absent && !domain.is_still(path, point, i, start[i])) continue;
      jacobian.row(i).setZero();
      residual[i] = 0;
    }
    const Eigen::PartialPivLU<Matrix> factors(Matrix::Identity(size, size) - weight * jacobian);
    determinant = factors.determinant();
    Vector update = factors.solve(residual);
    apply_update(*system_, start, known, update, change);
    Index largest = 0;
    converged =
        finite_or_zero(update).cwiseAbs().maxCoeff(&largest) <= (turn < 8 ? 0x1p-26 : 0x1p-10);
    if (turn == 0 || turn == kMostTurns - 1) culprit = largest;
  }
  if (!converged || determinant < 0) path.note_rate(4 / stretch.length, true, culprit);
}

}  // namespace shoal::reference

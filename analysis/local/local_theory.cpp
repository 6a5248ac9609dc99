#include "analysis/local/local_theory.hpp"

#include <map>
#include <tuple>

#include "analysis/laws/noise_law.hpp"
#include "analysis/laws/starts.hpp"
#include "analysis/numerics/left_out.hpp"

namespace shoal::theory {
namespace {

bool known_to_be_stable(const Linearization& linear) {
  try {
    return linear.is_stable();
  } catch (const LeftOut&) {
    return false;
  }
}

double distance_from_start(const Equilibrium& equilibrium, const Values& values) {
  const Vector initial = initial_coordinates(equilibrium.roles, values);
  double sum = 0;
  for (Index i = 0; i < initial.size(); ++i)
    if (equilibrium.roles[i] != Role::kAbsent && std::isfinite(initial[i]))
      sum = std::hypot(sum, equilibrium.coordinates[i] - initial[i]);
  return sum;
}

/// A total that only seemed to be conserved shows itself here, by resting at another value.
bool keeps_totals(const Matrix& totals, const Equilibrium& equilibrium, const Values& values) {
  if (totals.rows() == 0) return true;
  const Vector initial = Vector::Map(values.initial.data(), totals.cols());
  const Vector state = equilibrium.state();
  const Vector size = product(totals.cwiseAbs(), initial.cwiseAbs() + state.cwiseAbs());
  return (product(totals, state - initial).array().abs() <= 1e-6 * size.array()).all();
}

}  // namespace

std::vector<Linearization> LocalTheory::operator()(const Values& given) {
  const Values values = with_noise_laws(field_.model, with_typical_starts(field_.model, given));
  std::multimap<std::tuple<std::size_t, bool, double>, Linearization> ranked;
  for (const Equilibrium& equilibrium : search_(values)) {
    if (!keeps_totals(field_.totals, equilibrium, values)) continue;
    Linearization linear = linearizer_(values, equilibrium);
    linear.period = values(field_.period);
    linear.totals = field_.totals;
    const std::tuple rank(equilibrium.absent(), !known_to_be_stable(linear),
                          distance_from_start(equilibrium, values));
    ranked.emplace(rank, std::move(linear));
  }
  std::vector<Linearization> result;
  result.reserve(ranked.size());
  for (auto& entry : ranked) result.push_back(std::move(entry.second));
  return result;
}

}  // namespace shoal::theory

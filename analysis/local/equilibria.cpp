#include "analysis/local/equilibria.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "analysis/laws/noise_average.hpp"
#include "analysis/laws/symbols.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal::theory {
namespace {

constexpr std::size_t kScatteredStarts = 22;
constexpr std::size_t kMostOnAFace = 32;

void check_autonomous(const Model& model) {
  if (model.states.size() > EquilibriumSearch::kMostStates)
    throw LeftOut(fmt::format("the model has more than {} states", EquilibriumSearch::kMostStates));
  for (const Impulse& impulse : model.impulses)
    if (recurs(impulse))
      throw LeftOut(impulse.when ? "an impulse by 'when' may recur for ever"
                                 : "impulses recur for ever");
  for (const State& state : model.states) {
    if (state.bounds.any()) throw LeftOut(fmt::format("{} has [bounds]", state.name));
    if (!state.equation) throw LeftOut(fmt::format("{} has no equation", state.name));
    if (state.equation->drift.uses(Kind::kTime))
      throw LeftOut(fmt::format("the drift of {} depends on t", state.name));
  }
}

/// A variable's initial value is the only hint at its units.
double typical_size(Role role, double initial) {
  return role == Role::kVariable && initial != 0 ? std::abs(initial) : 1;
}

Unknowns unknowns_of(const std::vector<Role>& roles, const Values& values) {
  Unknowns unknowns;
  for (Index i = 0; i < std::ssize(roles); ++i) {
    if (roles[i] == Role::kAbsent) continue;
    unknowns.indices.push_back(i);
    unknowns.logarithmic.push_back(roles[i] == Role::kPresent);
    unknowns.typical.push_back(typical_size(roles[i], values.initial[i]));
  }
  return unknowns;
}

/// The starting points: the initial state, all populations at 1, and points scattered ever more
/// widely around the initial state.
std::vector<Vector> starts_on(const std::vector<Role>& roles, const Values& values) {
  const Vector initial = initial_coordinates(roles, values);
  const Vector centre = initial.array().isFinite().select(initial, 0);
  std::vector<Vector> starts{centre, Vector::Zero(centre.size())};
  // The standard fixes this generator's sequence, so every build tries the same starts.
  std::mt19937 generator(1);
  const auto scatter = [&] { return std::ldexp(static_cast<double>(generator()), -31) - 1; };
  for (std::size_t k = 0; k < kScatteredStarts; ++k) {
    const std::size_t pair = k / 2;
    const double reach = 0.7 * std::pow(1.35, pair);
    // Equilibria lie more often where all populations are large, or all small, than elsewhere.
    const double shift = k % 2 == 0 ? reach : -reach;
    Vector start = centre;
    for (Index i = 0; i < start.size(); ++i) {
      const double offset = shift + 0.8 * reach * scatter();
      start[i] += roles[i] == Role::kVariable
                      ? std::sinh(offset / 2) * typical_size(roles[i], centre[i])
                      : offset;
    }
    starts.push_back(std::move(start));
  }
  return starts;
}

bool coincide(const Unknowns& unknowns, const Vector& a, const Vector& b) {
  for (std::size_t j = 0; j < unknowns.indices.size(); ++j) {
    const Index i = unknowns.indices[j];
    if (std::abs(a[i] - b[i]) > 1e-6 * (unknowns.typical[j] + std::abs(a[i]))) return false;
  }
  return true;
}

}  // namespace

Vector Equilibrium::state() const {
  Vector result = coordinates;
  for (Index i = 0; i < result.size(); ++i)
    if (roles[i] != Role::kVariable)
      result[i] = roles[i] == Role::kPresent ? std::exp(coordinates[i]) : 0;
  return result;
}

Vector Equilibrium::approached(const LowDensity& low_density) const {
  Vector result = coordinates;
  for (Index i = 0; i < result.size(); ++i)
    if (roles[i] == Role::kAbsent) result[i] = std::log(low_density.of(i));
  return result;
}

std::size_t Equilibrium::absent() const { return std::ranges::count(roles, Role::kAbsent); }

Vector initial_coordinates(const std::vector<Role>& roles, const Values& values) {
  Vector result(roles.size());
  for (Index i = 0; i < result.size(); ++i)
    result[i] = roles[i] == Role::kVariable ? values.initial[i] : std::log(values.initial[i]);
  return result;
}

std::vector<Expr> mean_drift(const Model& model) {
  check_autonomous(model);
  std::vector<Expr> rates;
  rates.reserve(model.states.size());
  for (std::size_t i = 0; i < model.states.size(); ++i)
    rates.push_back(
        averaged_over_noise(model, in_log_coordinates(model, i, model.states[i].equation->drift)));
  return rates;
}

EquilibriumSearch::EquilibriumSearch(const Model& model)
    : EquilibriumSearch(model, mean_drift(model)) {}

EquilibriumSearch::EquilibriumSearch(const Model& model, const std::vector<Expr>& rates)
    : drift_(rates) {
  for (const Expr& node : nodes_of(rates))
    if (node.is_symbol(Kind::kParameter)) drift_parameters_.push_back(node.index());

  std::vector<Role> interior;
  std::vector<std::size_t> populations;
  for (const State& state : model.states) {
    if (state.is_population) populations.push_back(interior.size());
    interior.push_back(state.is_population ? Role::kPresent : Role::kVariable);
  }
  covers_all_faces_ = populations.size() <= kPopulationsForAllFaces;
  faces_.push_back(interior);
  for (const std::size_t population : populations) {
    const std::size_t parents = covers_all_faces_ ? faces_.size() : 1;
    for (std::size_t parent = 0; parent < parents; ++parent) {
      std::vector<Role> face = faces_[parent];
      face[population] = Role::kAbsent;
      faces_.push_back(std::move(face));
    }
  }
  if (!covers_all_faces_) {
    std::ranges::replace(interior, Role::kPresent, Role::kAbsent);
    faces_.push_back(interior);
  }
}

const std::vector<Equilibrium>& EquilibriumSearch::operator()(const Values& values) {
  std::vector<double> inputs = values.initial;
  for (const std::size_t i : drift_parameters_) inputs.push_back(values.parameters[i]);
  if (inputs == searched_for_) return found_;
  found_.clear();
  for (const auto& face : faces_) search_face(values, face);
  searched_for_ = std::move(inputs);
  return found_;
}

void EquilibriumSearch::search_face(const Values& values, const std::vector<Role>& roles) {
  const Unknowns unknowns = unknowns_of(roles, values);
  std::vector<Vector> starts = starts_on(roles, values);
  if (unknowns.indices.empty()) starts.resize(1);
  std::vector<Equilibrium> on_face;
  for (std::size_t k = 0; k < starts.size() && on_face.size() < kMostOnAFace; ++k) {
    const Vector start = Equilibrium{roles, starts[k]}.approached(kLowDensities[0]);
    auto root = find_root(drift_, values, unknowns, start);
    if (!root) continue;
    // A root on a plateau is accepted only if it is the user's initial state.
    if (root->on_plateau && (k > 0 || root->coordinates != start)) continue;
    Equilibrium candidate{roles, std::move(root->coordinates), root->degenerate};
    const auto stands_for_it = [&](const Equilibrium& known) {
      return coincide(unknowns, known.coordinates, candidate.coordinates) ||
             (known.degenerate && candidate.degenerate);
    };
    if (std::ranges::any_of(on_face, stands_for_it) ||
        !holds_in_the_limit(values, unknowns, candidate))
      continue;
    // Also start midway between equilibria: an unstable one lies between two stable ones, and its
    // basin under Newton's method is small.
    for (const Equilibrium& known : on_face)
      starts.emplace_back((known.coordinates + candidate.coordinates) / 2);
    on_face.push_back(std::move(candidate));
  }
  found_.insert(found_.end(), on_face.begin(), on_face.end());
}

/// Whether the present states stay in equilibrium as the absent populations go to 0, and nothing
/// flows into the absent ones.
bool EquilibriumSearch::holds_in_the_limit(const Values& values, const Unknowns& unknowns,
                                           const Equilibrium& candidate) {
  if (candidate.absent() == 0) return true;
  const Vector rates = drift_.value(values, candidate.approached(kLowDensities[0]));
  for (Index i = 0; i < rates.size(); ++i)
    if (candidate.roles[i] == Role::kAbsent &&
        !(std::abs(rates[i]) * kLowDensities[0].of(i) < kRemnant))
      return false;
  return is_root(drift_, values, unknowns, candidate.approached(kLowDensities[1]));
}

}  // namespace shoal::theory

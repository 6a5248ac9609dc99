#include "host/system/edges.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "host/expression/derivative.hpp"
#include "host/expression/rewrite.hpp"
#include "host/system/per_capita.hpp"

namespace shoal {
namespace {

using kernels::kInfinity;

/// One end of a state's range, in the model's units.
struct Edge {
  int side;
  Expr level;
  bool is_given;
};

std::vector<Edge> edges_of(const State& state) {
  std::vector<Edge> edges;
  if (state.bounds.min || state.is_population)
    edges.push_back(
        {1, state.bounds.min ? state.bounds.min->expr : 0, state.bounds.min.has_value()});
  if (state.bounds.max) edges.push_back({-1, state.bounds.max->expr, true});
  return edges;
}

/// The expression's value with every symbol set to an irregular number near 1, so that the result
/// is 0 only if the expression is identically 0.
double generic_value(const Expr& e) {
  const Expr numbers = rewrite(e, [](const Expr& node, std::span<const Expr> x) {
    if (node.op() == Op::kLookUp) return Expr(1);
    if (node.op() != Op::kSymbol) return with_arguments(node, x);
    const auto place =
        static_cast<double>(node.index() * kKindCount) + static_cast<int>(node.kind());
    return Expr(0.5 + std::fmod((place + 1) * std::numbers::phi, 1));
  });
  return numbers.value();
}

bool vanishes_at(const Expr& noise, std::size_t state, const Expr& level) {
  const Expr there = substitute(noise, Expr::symbol(Kind::kState, state), level);
  return there.is(0) || (generic_value(there) == 0 && generic_value(noise) != 0);
}

class EdgeFinder {
 public:
  EdgeFinder(const Model& model, System& system) : model_(model), system_(system) {}

  void run() && {
    each_noise([&](std::size_t state, std::size_t wiener, const Edge& edge) {
      if (!fades(state, wiener, edge)) return;
      if (!feedbacks_.contains(wiener))
        feedbacks_[wiener] =
            derivative(system_.coordinates[state].drift, Expr::symbol(Kind::kCoordinate, state));
      limit(state, wiener, edge);
    });
    add_fading_noises();
    for (std::size_t state = 0; state < model_.states.size(); ++state)
      for (const Edge& edge : edges_of(model_.states[state])) add_wall(state, edge);
  }

 private:
  const Expr& noise(std::size_t state, std::size_t wiener) const {
    return model_.states[state].equation->diffusion[wiener];
  }

  template <class Visitor>
  void each_noise(const Visitor& visit) const {
    for (std::size_t state = 0; state < model_.states.size(); ++state) {
      const Coordinate& coordinate = system_.coordinates[state];
      if (coordinate.logarithmic || coordinate.variance_rate.is(0)) continue;
      for (const Edge& edge : edges_of(model_.states[state]))
        for (std::size_t wiener = 0; wiener < system_.wieners; ++wiener)
          if (!noise(state, wiener).is(0)) visit(state, wiener, edge);
    }
  }

  /// Noise proportional to a population never takes it to 0, so it does not count as fading.
  bool fades(std::size_t state, std::size_t wiener, const Edge& edge) const {
    const Expr& strength = noise(state, wiener);
    return vanishes_at(strength, state, edge.level) &&
           !(edge.level.is(0) && divide_out(strength, Expr::symbol(Kind::kState, state)));
  }

  FadingNoise& entry(std::size_t state, std::size_t wiener) {
    return entries_
        .try_emplace({wiener, state},
                     FadingNoise{wiener, state, -kInfinity, kInfinity, feedbacks_.at(wiener)})
        .first->second;
  }

  void limit(std::size_t state, std::size_t wiener, const Edge& edge) {
    (edge.side == 1 ? entry(state, wiener).low : entry(state, wiener).high) = edge.level;
    limited_states_.insert(state);
  }

  bool is_limited(std::size_t state, std::size_t wiener, const Edge& edge) const {
    const auto found = entries_.find({wiener, state});
    return found != entries_.end() &&
           (edge.side == 1 ? found->second.low : found->second.high) == edge.level;
  }

  void add_fading_noises() {
    constexpr double kDeviations = 3;
    for (const std::size_t state : limited_states_) {
      const Coordinate& coordinate = system_.coordinates[state];
      for (const auto& [wiener, feedback] : feedbacks_)
        if (!noise(state, wiener).is(0)) entry(state, wiener);
      for (const Edge& edge : edges_of(model_.states[state])) {
        Expr rate;
        for (const auto& [wiener, feedback] : feedbacks_)
          if (is_limited(state, wiener, edge))
            rate = rate + coordinate.diffusion[wiener] * coordinate.diffusion[wiener];
        if (rate.is(0)) continue;
        const Expr room = Expr::symbol(Kind::kCoordinate, state) - edge.level;
        const Expr reach = kDeviations * kDeviations * Expr::symbol(Kind::kPieceLength) * rate;
        const Expr is_leaving = both(equal(room, 0), less(0, edge.side * coordinate.drift));
        system_.near_edge = either(system_.near_edge, either(less(room * room, reach), is_leaving));
      }
    }
    for (const auto& [place, fading] : entries_) system_.fading_noises.push_back(fading);
  }

  void add_wall(std::size_t state, const Edge& edge) {
    const Coordinate& coordinate = system_.coordinates[state];
    if (coordinate.logarithmic && edge.level.is(0)) return;
    Wall wall{state, edge.side, coordinate.logarithmic ? log(edge.level) : edge.level,
              edge.is_given && model_.states[state].bounds.absorb, edge.is_given};
    for (std::size_t wiener = 0; wiener < system_.wieners; ++wiener) {
      if (is_limited(state, wiener, edge)) continue;
      const Expr there = substitute(coordinate.diffusion[wiener],
                                    Expr::symbol(Kind::kCoordinate, state), wall.level);
      wall.variance_rate = wall.variance_rate + there * there;
    }
    if (wall.is_given || !wall.variance_rate.is(0)) system_.walls.push_back(wall);
  }

  const Model& model_;
  System& system_;
  std::map<std::pair<std::size_t, std::size_t>, FadingNoise> entries_;  ///< By Wiener and state.
  /// The drift's slope, for each Wiener process that fades.
  std::map<std::size_t, Expr> feedbacks_;
  std::set<std::size_t> limited_states_;
};

}  // namespace

bool fades_at_a_bound(const Model& model, std::size_t state) {
  return std::ranges::any_of(edges_of(model.states[state]), [&](const Edge& edge) {
    return !edge.level.is(0) &&
           std::ranges::any_of(model.states[state].equation->diffusion, [&](const Expr& noise) {
             return !noise.is(0) && vanishes_at(noise, state, edge.level);
           });
  });
}

void add_edges(const Model& model, System& system) { EdgeFinder(model, system).run(); }

Jump within_walls(Jump jump, const System& system) {
  for (const Wall& wall : system.walls)
    if (wall.state == jump.state && wall.is_given)
      jump.coordinate = wall.side == 1 ? maximum(jump.coordinate, wall.level)
                                       : minimum(jump.coordinate, wall.level);
  return jump;
}

Jump unless_absorbed(Jump jump, const System& system) {
  const Expr now = Expr::symbol(Kind::kCoordinate, jump.state);
  for (const Wall& wall : system.walls)
    if (wall.state == jump.state && wall.absorbs)
      jump.coordinate = choose(equal(now, wall.level), now, jump.coordinate);
  return jump;
}

Expr value_within_bounds(const Model& model, const System& system, std::size_t state, Expr value) {
  const StateBounds& bounds = model.states[state].bounds;
  for (const Wall& wall : system.walls)
    if (wall.state == state && system.coordinates[state].logarithmic)
      value = choose(equal(Expr::symbol(Kind::kCoordinate, state), wall.level),
                     (wall.side == 1 ? bounds.min : bounds.max)->expr, value);
  return value;
}

}  // namespace shoal

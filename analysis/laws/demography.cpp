#include "analysis/laws/demography.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/laws/draw_algebra.hpp"
#include "analysis/laws/impulse_moments.hpp"
#include "analysis/laws/symbols.hpp"
#include "host/expression/rewrite.hpp"
#include "host/system/per_capita.hpp"

namespace shoal::theory {
namespace {

bool counts_individuals(const Impulse& impulse, std::size_t draw) {
  const auto& [law, arguments] = impulse.draws[draw];
  if (law != Draw::Law::kPoisson && law != Draw::Law::kBinomial) return false;
  // A single trial is the luck of a whole year or place.
  if (law == Draw::Law::kBinomial && arguments[0].is(1)) return false;
  return std::ranges::any_of(draw_arguments_in(impulse.draws, draw_symbol(draw)),
                             [](const Expr& e) { return e.uses(Kind::kState); });
}

bool is_event_of_individuals(const Impulse& impulse) {
  return impulse.rate && !impulse.rate->expr.uses(Kind::kCounter) &&
         std::ranges::all_of(impulse.assignments, [](const Impulse::Assignment& one) {
           const Expr change = change_of(one.state, one.value);
           return !change.uses(Kind::kState) && !change.uses(Kind::kCounter);
         });
}

void replace_counts_by_means(Impulse& impulse) {
  std::vector<Expr> replacements;
  std::vector<Draw> kept;
  const auto replaced = [&](const Expr& e) {
    return rewrite(e, [&](const Expr& node, std::span<const Expr> x) {
      return node.is_symbol(Kind::kDraw) ? replacements[node.index()] : without_rounding(node, x);
    });
  };
  for (std::size_t k = 0; k < impulse.draws.size(); ++k) {
    Draw draw = impulse.draws[k];
    for (Expr& argument : draw.arguments) argument = replaced(argument);
    const bool is_count = counts_individuals(impulse, k);
    replacements.push_back(is_count ? mean_of(draw) : draw_symbol(kept.size()));
    if (!is_count) kept.push_back(std::move(draw));
  }
  for (Impulse::Assignment& assignment : impulse.assignments)
    assignment.value = replaced(assignment.value);
  impulse.draws = std::move(kept);
}

}  // namespace

Model without_demography(Model model) {
  for (Impulse& impulse : std::exchange(model.impulses, {})) {
    if (!is_event_of_individuals(impulse)) {
      replace_counts_by_means(model.impulses.emplace_back(std::move(impulse)));
      continue;
    }
    const std::vector<Expr> means = moments_of(impulse).mean;
    for (std::size_t k = 0; k < means.size(); ++k) {
      const std::size_t state = impulse.assignments[k].state;
      std::optional<Equation>& equation = model.states[state].equation;
      if (!equation) equation = {0, std::vector<Expr>(model.wieners.size()), impulse.place};
      equation->drift =
          equation->drift + maximum(impulse.rate->expr, 0) * change_of(state, means[k]);
    }
  }
  return model;
}

bool has_demography(const Model& model, std::size_t state) {
  return std::ranges::any_of(model.impulses, [&](const Impulse& impulse) {
    const auto own = std::ranges::find(impulse.assignments, state, &Impulse::Assignment::state);
    if (own == impulse.assignments.end() || !recurs(impulse)) return false;
    const auto rounds = [](const Expr& node) {
      return node.op() == Op::kFloor && node.uses(Kind::kState);
    };
    const auto counts = [&](std::size_t draw) { return counts_individuals(impulse, draw); };
    return is_event_of_individuals(impulse) ||
           std::ranges::any_of(nodes_of({&own->value, 1}), rounds) ||
           std::ranges::any_of(draws_in(impulse.draws, own->value), counts);
  });
}

bool has_random_environment(const Model& model) {
  return has_noise(model) || std::ranges::any_of(model.impulses, [](Impulse impulse) {
           if (!recurs(impulse) || is_event_of_individuals(impulse)) return false;
           replace_counts_by_means(impulse);
           return impulse.rate || !impulse.draws.empty();
         });
}

bool is_linear_network(const Model& model) {
  const auto is_first_order_in = [](const Expr& rate, std::size_t state) {
    const auto per_capita = divide_out(rate, state_symbol(state));
    return per_capita && per_capita->uses_only({Kind::kParameter});
  };
  const auto is_linear = [&](const Impulse& impulse) {
    if (!impulse.rate) return false;
    const Expr& rate = impulse.rate->expr;
    const std::vector<std::size_t> used = indices_in(rate, Kind::kState);
    const bool is_linear_rate =
        used.empty() ? rate.uses_only({Kind::kParameter}) : is_first_order_in(rate, used[0]);
    // An event may take only an individual that its own rate shows to be there.
    return is_linear_rate && std::ranges::all_of(impulse.assignments, [&](const auto& one) {
             const Expr change = change_of(one.state, one.value);
             return change.is_constant() && change.value() == std::floor(change.value()) &&
                    (change.value() >= 0 || (change.is(-1) && is_first_order_in(rate, one.state)));
           });
  };
  const auto is_count = [](const State& state) { return state.is_population && !state.equation; };
  const auto absorbs = [](const Extinction& one) { return !one.absorbed.empty(); };
  return model.initial_draws.empty() && std::ranges::all_of(model.states, is_count) &&
         std::ranges::none_of(model.extinctions, absorbs) &&
         std::ranges::all_of(model.impulses, is_linear);
}

}  // namespace shoal::theory

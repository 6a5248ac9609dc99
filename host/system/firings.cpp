#include "host/system/firings.hpp"

#include <algorithm>
#include <cmath>

#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"
#include "host/model/values.hpp"
#include "host/system/conditions.hpp"
#include "host/system/edges.hpp"

namespace shoal {
namespace {

template <class Rewrite>
std::vector<Draw> rewritten(std::vector<Draw> draws, Rewrite& rewrite) {
  for (Draw& draw : draws)
    for (Expr& argument : draw.arguments) argument = rewrite(argument);
  return draws;
}

Firing start_of(const Model& model, const Translator& translate) {
  std::vector<Expr> values(model.states.size());
  const auto with_values = [&](const Expr& e) {
    return substitute(e, [&](const Expr& symbol) {
      return symbol.is_symbol(Kind::kState) ? values[symbol.index()] : symbol;
    });
  };
  const std::vector<bool> random = random_starts(model);
  Firing start{.jumps = std::vector<Jump>(values.size())};
  for (const std::size_t i : initial_order(model)) {
    // The input is NaN for a random start, and a number if the user has overridden it. Choosing at
    // run time means that an override needs no recompilation.
    const Expr given = Expr::symbol(Kind::kInitial, i);
    const Expr value =
        random[i] ? choose(equal(given, given), given, with_values(model.states[i].initial.expr))
                  : given;
    start.jumps[i] = within_walls(translate.jump_to(i, value), translate.system());
    if (!random[i]) start.jumps[i].clipped = 0;
    values[i] = model.states[i].is_population ? maximum(value, 0) : value;
  }
  start.draws = rewritten(model.initial_draws, with_values);
  return start;
}

std::optional<double> shift_of(const Impulse::Assignment& assignment) {
  // Single precision adds whole numbers of this size exactly.
  constexpr double kLargest = 1 << 20;
  const auto [offset, terms] =
      linear_form(assignment.value, [](const Expr& e) { return e.is_constant(); });
  if (terms.size() != 1 || terms[0].atom != Expr::symbol(Kind::kState, assignment.state) ||
      !terms[0].coefficient.is(1) || !offset.is_constant() ||
      offset.value() != std::floor(offset.value()) || !(std::abs(offset.value()) <= kLargest))
    return std::nullopt;
  return offset.value();
}

Firing firing_of(const Impulse& impulse, Translator& translate) {
  Firing firing{.draws = rewritten(impulse.draws, translate)};
  for (const auto& assignment : impulse.assignments) {
    firing.jumps.push_back(unless_absorbed(
        within_walls(translate.jump(assignment), translate.system()), translate.system()));
    if (impulse.rate) firing.jumps.back().shift = shift_of(assignment);
  }
  if (impulse.when) {
    firing.trigger = Firing::Trigger::kCondition;
    firing.signal = translate(impulse.when->expr);
  } else if (impulse.rate) {
    firing.trigger = Firing::Trigger::kRate;
    firing.signal = maximum(translate(impulse.rate->expr), 0);
  }
  return firing;
}

}  // namespace

bool Firing::only_shifts() const {
  return trigger == Trigger::kRate && !signal.uses(Kind::kCounter) &&
         std::ranges::all_of(jumps, [](const Jump& jump) { return jump.shift.has_value(); });
}

Firing::SharedNormal Firing::shared_normal(std::size_t draw) const {
  SharedNormal block{};
  for (std::size_t i = 0; i < draws.size(); ++i) {
    if (draws[i].law == Draw::Law::kUniform || draws[i].law == Draw::Law::kBeta) continue;
    if (block.sharers == 4 && i > draw) break;
    if (block.sharers % 4 == 0) block = {.address = first_draw + i};
    if (i == draw) block.place = block.sharers;
    ++block.sharers;
  }
  return block;
}

void add_firings(const Model& model, Translator& translate, System& system) {
  system.start = start_of(model, translate);
  std::size_t draws = system.start.draws.size();
  for (const Impulse& impulse : model.impulses) {
    system.impulses.emplace_back(firing_of(impulse, translate)).first_draw = draws;
    draws += impulse.draws.size();
  }
  for (std::size_t k = 0; k < system.triggers.size(); ++k)
    if (const auto& when = model.impulses[system.triggers[k]].when)
      std::ranges::copy(trigger_barriers_of(k, when->expr, translate),
                        std::back_inserter(system.trigger_barriers));
}

}  // namespace shoal

#include "host/system/conditions.hpp"

#include <algorithm>
#include <cmath>

#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"
#include "host/system/bridge.hpp"
#include "host/system/exponentials.hpp"
#include "host/system/threshold.hpp"

namespace shoal {
namespace {

/// Larger expressions skip the rewriting whose time can grow with the square of their size.
constexpr std::size_t kLargestRewritten = 400;

/// A quantity that is negative where `difference` is. For populations that are held as logarithms
/// it is ln(positive terms) - ln(negative terms), which is linear in those logarithms for x < y/2,
/// and nearly so for x + y < c.
Expr gap_of(const Expr& difference) {
  const auto [offset, terms] = linear_form(difference, &Expr::is_uniform);
  if (difference.size() > kLargestRewritten ||
      std::ranges::any_of(terms, [](const auto& term) { return term.atom.op() != Op::kExp; }))
    return difference;
  const auto log_of_part = [&, &constant = offset, &varying = terms](double sign) {
    Expr part = maximum(sign * constant, 0);
    for (const auto& [coefficient, atom] : varying)
      part = part + maximum(sign * coefficient, 0) * atom;
    return apply_folding_exponentials(Op::kLog, {&part, 1});
  };
  const Expr gains = log_of_part(1);
  return gains - log_of_part(-1);
}

class ConditionBuilder {
 public:
  /// `white_only` leaves coloured noise out of the bridges.
  ConditionBuilder(Translator& translate, bool white_only)
      : translate_(translate), system_(translate.system()), white_only_(white_only) {}

  Condition build(const Expr& e) && {
    add(e, false, {});
    return std::move(condition_);
  }

 private:
  /// The other parts of the conjunctions that a comparison stands in.
  struct Guard {
    Expr holds = 1;
    /// If false, the guard may change within a step, and is used only for barriers with noise.
    bool is_steady = true;
  };

  void add(const Expr& e, bool negated, const Guard& guard) {
    if (e.op() == Op::kNot) {
      add(e[0], !negated, guard);
    } else if (e.op() == (negated ? Op::kAnd : Op::kOr)) {
      add(e[0], negated, guard);
      add(e[1], negated, guard);
    } else if (e.op() == (negated ? Op::kOr : Op::kAnd) && e.size() <= kLargestRewritten) {
      add_conjunction(e, negated, guard);
    } else if (is_ordering(e.op())) {
      const bool strict = (e.op() == Op::kLess) != negated;
      add_comparison(e[negated ? 1 : 0], e[negated ? 0 : 1], strict, guard);
    } else if (e.op() == Op::kEqual && !negated && e[1].is(0) && is_population(e[0])) {
      add_comparison(e[0], 0, false, guard);
    } else if (e.op() == Op::kEqual && !negated && e[0].is(0) && is_population(e[1])) {
      add_comparison(e[1], 0, false, guard);
    } else {
      add_rest(translate_(negated ? negation(e) : e), guard);
    }
  }

  void add_conjunction(const Expr& e, bool negated, const Guard& guard) {
    const auto part = [&](std::size_t i) { return translate_(negated ? negation(e[i]) : e[i]); };
    const std::array parts{part(0), part(1)};
    const std::array steady{is_steady(parts[0]), is_steady(parts[1])};
    if (steady[0] == steady[1]) add_rest(both(parts[0], parts[1]), guard);
    for (const std::size_t i : {0, 1})
      if (!steady[i])
        add(e[i], negated, {both(guard.holds, parts[1 - i]), guard.is_steady && steady[1 - i]});
  }

  /// Skipped if the guard is not steady, since add_conjunction has then put the whole conjunction
  /// into `rest` already.
  void add_rest(const Expr& holds, const Guard& guard) {
    if (guard.is_steady) condition_.rest = either(condition_.rest, both(guard.holds, holds));
  }

  void add_comparison(const Expr& a, const Expr& b, bool strict, const Guard& guard) {
    // |x| > level is split into x > level or -x > level.
    if (const auto [offset, terms] = linear_form(a - b, &Expr::is_uniform);
        terms.size() == 1 && terms[0].atom.op() == Op::kAbs &&
        less(terms[0].coefficient, 0).is(1)) {
      const Expr scaled = terms[0].coefficient * terms[0].atom[0];
      add_comparison(offset + scaled, 0, strict, guard);
      add_comparison(offset - scaled, 0, strict, guard);
      return;
    }
    const Expr left = translate_(a);
    const Expr right = translate_(b);
    const Expr difference = left - right;
    // A straight barrier's level must be the same for all paths, so it cannot use a firing counter.
    const auto threshold = difference.uses(Kind::kCounter)
                               ? std::nullopt
                               : isolate(difference, strict, system_.coordinates);
    if (threshold) {
      for (const Barrier& barrier : threshold->with_fixed_sides()) add_straight(barrier, guard);
      add_rest(threshold->always, guard);
    } else {
      add_curved(difference, strict, guard);
      add_rest(translate_.compare(strict ? Op::kLess : Op::kLessEqual, left, right), guard);
    }
  }

  void add_straight(Barrier barrier, const Guard& guard) {
    const Expr coordinate = Expr::symbol(Kind::kCoordinate, barrier.state);
    barrier.bridge = bridge(coordinate);
    Expr& rate = barrier.bridge.variance_rate;
    if (rate.is(0) && !guard.is_steady) return;
    if (const Expr at_level = substitute(rate, coordinate, barrier.level); at_level != rate)
      rate = choose(less(0, at_level), rate, 0);
    // Barriers are tested before walls are applied, so a barrier beyond a wall is disabled.
    for (const Wall& wall : system_.walls) {
      if (wall.state != barrier.state || !wall.is_given) continue;
      const Expr room = wall.side * (barrier.level - wall.level);
      const Expr is_beyond = barrier.strict ? at_most(room, 0) : less(room, 0);
      barrier.level =
          choose(both(equal(barrier.side, wall.side), is_beyond), std::nan(""), barrier.level);
    }
    barrier.guard = guard.holds;
    condition_.barriers.push_back(barrier);
  }

  void add_curved(const Expr& difference, bool strict, const Guard& guard) {
    if (!is_smooth(difference)) return;
    const Expr gap = gap_of(difference);
    const Bridge wander = bridge(gap);
    if (wander.variance_rate.is(0)) return;
    const std::vector<std::size_t> states = indices_in(gap, Kind::kCoordinate);
    condition_.barriers.push_back({.state = states.empty() ? 0 : states.front(),
                                   .side = 1,
                                   .strict = strict,
                                   .bridge = wander,
                                   .guard = guard.holds,
                                   .gap = gap});
  }

  Bridge bridge(const Expr& quantity) const {
    if (!white_only_) return bridge_of(quantity, system_);
    Expr rate;
    for (const Expr& loading : loadings_of(quantity, system_)) rate = rate + loading * loading;
    return {rate};
  }

  bool is_population(const Expr& e) const {
    return e.is_symbol(Kind::kState) && translate_.model().states[e.index()].is_population;
  }

  /// Whether the expression reads a value that may jump within a piece of a step.
  bool jumps_within_piece(const Expr& e) const {
    return e.uses(Kind::kRunning) ||
           std::ranges::any_of(indices_in(e, Kind::kNoise), [&](std::size_t i) {
             return system_.noises[i].switches() && !system_.cuts_steps(i);
           });
  }

  /// Whether a condition keeps its truth through each piece of a step.
  bool is_steady(const Expr& e) const {
    return !jumps_within_piece(e) && !system_.moves_between_events(e) &&
           !with_jumps_at_mid_step(e).uses(Kind::kTime);
  }

  bool is_smooth(const Expr& e) const {
    return !jumps_within_piece(e) && std::ranges::none_of(nodes_of({&e, 1}), [&](const Expr& node) {
      return can_jump(node.op()) && system_.moves_between_events(node);
    });
  }

  Translator& translate_;
  const System& system_;
  bool white_only_;
  Condition condition_;
};

}  // namespace

Condition extinction_condition(const Expr& e, Translator& translate) {
  return ConditionBuilder(translate, false).build(e);
}

std::vector<TriggerBarrier> trigger_barriers_of(std::size_t trigger, const Expr& e,
                                                Translator& translate) {
  std::vector<TriggerBarrier> trigger_barriers;
  for (const Barrier& barrier : ConditionBuilder(translate, true).build(e).barriers)
    if (!barrier.bridge.variance_rate.is(0))
      trigger_barriers.push_back(
          {trigger, barrier,
           loadings_of(barrier.gap.value_or(Expr::symbol(Kind::kCoordinate, barrier.state)),
                       translate.system())});
  return trigger_barriers;
}

}  // namespace shoal

#include "analysis/laws/periodicity.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_map>

#include "analysis/laws/symbols.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal::theory {
namespace {

/// Finds, for each node, a slope such that the node less slope * clock is periodic in the long
/// run. Slopes are expressions of the parameters, so that one pass serves all their values.
class Settler {
 public:
  explicit Settler(const Expr& clock) : clock_(clock) { notes_[clock].slope = 1; }

  LongRunForm operator()(const Expr& e) {
    LongRunForm form{rewrite(e, [&](const Expr& node, std::span<const Expr> arguments) {
      const Expr rebuilt = with_arguments(node, arguments);
      return rebuilt.uses(clock_.kind()) ? settle(rebuilt) : rebuilt;
    })};
    form.trends.push_back(slope(form.settled));
    for (const Expr& node : nodes_of({&form.settled, 1})) {
      const Note& note = notes_[node];
      if (note.period) form.periods.push_back(*note.period);
      form.trends.insert(form.trends.end(), note.trends.begin(), note.trends.end());
    }
    std::erase(form.trends, Expr(0));
    return form;
  }

 private:
  struct Note {
    Expr slope;
    std::optional<Expr> period;
    std::vector<Expr> trends;
  };

  static bool is_fixed(const Expr& e) { return e.uses_only({Kind::kParameter}); }

  Expr slope(const Expr& e) { return notes_[e].slope; }

  Expr noted(const Expr& e, const Note& note) {
    if (e.uses(clock_.kind())) notes_.try_emplace(e, note);
    return e;
  }

  /// The node is `limit` in the long run, unless its driving slope is 0.
  static Expr tending_to(const Expr& limit, const Expr& node, const Expr& driving_slope) {
    return choose(equal(driving_slope, 0), node, limit);
  }

  Expr repeating(const Expr& e, const Expr& length, const Expr& own_slope = 0) {
    return noted(e, {own_slope, abs(length / slope(e[0]))});
  }

  Expr settle(const Expr& e) {
    const auto arguments = e.arguments();
    if (std::ranges::all_of(arguments, [&](const Expr& a) { return slope(a).is(0); })) return e;
    if (auto settled = settle_arithmetic(e)) return *settled;
    if (auto settled = settle_threshold(e)) return *settled;
    if (auto settled = settle_function(e)) return *settled;
    Note note;
    for (const Expr& argument : arguments) note.trends.push_back(slope(argument));
    return noted(e, note);
  }

  std::optional<Expr> settle_arithmetic(const Expr& e) {
    switch (e.op()) {
      case Op::kAdd: return noted(e, {slope(e[0]) + slope(e[1])});
      case Op::kSubtract: return noted(e, {slope(e[0]) - slope(e[1])});
      case Op::kNegate: return noted(e, {-slope(e[0])});
      case Op::kMultiply:
        if (is_fixed(e[0])) return noted(e, {e[0] * slope(e[1])});
        if (is_fixed(e[1])) return noted(e, {slope(e[0]) * e[1]});
        break;
      case Op::kDivide:
        if (is_fixed(e[1])) return noted(e, {slope(e[0]) / e[1]});
        noted(e, {.trends = {choose(equal(slope(e[1]), 0), slope(e[0]), 0)}});
        return tending_to(slope(e[0]) / slope(e[1]), e, slope(e[1]));
      default: break;
    }
    return std::nullopt;
  }

  std::optional<Expr> settle_threshold(const Expr& e) {
    if (e.op() == Op::kIf && is_fixed(e[0]))
      return noted(e, {choose(e[0], slope(e[1]), slope(e[2]))});
    if (e.arguments().size() != 2) return std::nullopt;
    const Expr gap = slope(e[0]) - slope(e[1]);
    switch (e.op()) {
      case Op::kLess:
      case Op::kLessEqual: return tending_to(less(gap, 0), e, gap);
      case Op::kEqual: return tending_to(0, e, gap);
      case Op::kMin:
      case Op::kMax: {
        const Expr first_wins = e.op() == Op::kMin ? less(gap, 0) : less(0, gap);
        return noted(tending_to(choose(first_wins, e[0], e[1]), e, gap),
                     {choose(first_wins, slope(e[0]), slope(e[1]))});
      }
      default: return std::nullopt;
    }
  }

  std::optional<Expr> settle_function(const Expr& e) {
    const Expr rate = slope(e[0]);
    const auto exponential = [&](const Expr& growth) {
      return tending_to(choose(less(growth, 0), 0, INFINITY), e, growth);
    };
    switch (e.op()) {
      case Op::kSin:
      case Op::kCos:
      case Op::kTan: return repeating(e, 2 * std::numbers::pi);
      case Op::kFloor: return repeating(e, 1, rate);
      case Op::kMod:
        if (is_fixed(e[1])) return repeating(e, e[1]);
        break;
      case Op::kExp: return exponential(rate);
      case Op::kPower:
        if (e[0].is(-1)) return noted(e, {.period = abs(2 / slope(e[1]))});
        if (is_fixed(e[0])) return exponential(slope(e[1]) * log(abs(e[0])));
        break;
      case Op::kTanh:
      case Op::kErf: return tending_to(direction(rate), e, rate);
      default: break;
    }
    return std::nullopt;
  }

  Expr clock_;
  std::unordered_map<Expr, Note> notes_;
};

}  // namespace

LongRunForm long_run_form(const Expr& e, const Expr& clock) { return Settler(clock)(e); }

std::optional<double> common_period(std::span<const double> periods) {
  double longest = 0;
  for (const double period : periods)
    if (std::isfinite(period)) longest = std::max(longest, period);
  constexpr int kMostMultiples = 10'000;
  for (int multiple = 1; multiple <= kMostMultiples; ++multiple) {
    const auto fits = [&](double period) {
      const double count = multiple * longest / period;
      return !std::isfinite(count) || std::abs(count - std::round(count)) <= 1e-13 * count;
    };
    if (std::ranges::all_of(periods, fits)) return multiple * longest;
  }
  return std::nullopt;
}

Expr by_counter(const Model& model, const Impulse& impulse, const Expr& e) {
  const Expr& every = impulse.every->expr;
  const Expr first = impulse.from ? impulse.from->expr : start_time(model) + every;
  return substitute(e, Expr::symbol(Kind::kTime),
                    first + (Expr::symbol(Kind::kCounter) - 1) * every);
}

ModelPeriod::ModelPeriod(const Model& model) {
  if (model.run.period) {
    periods_ = Tape({&model.run.period->expr, 1});
    return;
  }
  std::vector<Expr> periods;
  std::vector<Expr> trends;
  const auto add = [&](const Expr& e, Kind clock, const Expr& tick) {
    if (!e.uses(clock)) return;
    const LongRunForm form = long_run_form(e, Expr::symbol(clock));
    for (const Expr& period : form.periods) periods.push_back(period * tick);
    trends.insert(trends.end(), form.trends.begin(), form.trends.end());
  };
  for (const State& state : model.states) {
    if (!state.equation) continue;
    add(state.equation->drift, Kind::kTime, 1);
    for (const Expr& diffusion : state.equation->diffusion) add(diffusion, Kind::kTime, 1);
  }
  for (const Impulse& impulse : model.impulses) {
    if (!recurs(impulse)) continue;
    if (impulse.every) periods.push_back(impulse.every->expr);
    for_each_expression(impulse, [&](const Expr& e) {
      if (impulse.every) {
        add(by_counter(model, impulse, e), Kind::kCounter, impulse.every->expr);
      } else if (e.uses(Kind::kTime) && e.uses(Kind::kCounter)) {
        // The number of firings is not a fixed function of time, so the expression has no period.
        trends.emplace_back(1);
      } else {
        add(e, Kind::kTime, 1);
      }
    });
  }
  periods_ = Tape(periods);
  trends_ = Tape(trends);
}

std::optional<double> ModelPeriod::operator()(const Values& values) {
  if (std::ranges::any_of(trends_(values.bindings()), [](double trend) { return trend != 0; }))
    return std::nullopt;
  return common_period(periods_(values.bindings()));
}

}  // namespace shoal::theory

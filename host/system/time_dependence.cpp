#include "host/system/time_dependence.hpp"

#include <optional>
#include <unordered_map>
#include <unordered_set>

#include "host/expression/derivative.hpp"
#include "host/expression/rewrite.hpp"
#include "host/expression/time_function.hpp"
#include "host/expression/time_series.hpp"

namespace shoal {
namespace {

Expr time() { return Expr::symbol(Kind::kTime); }

bool interpolates_data(const Expr& e) {
  return std::ranges::any_of(nodes_of({&e, 1}), [](const Expr& node) {
    return node.is_symbol(Kind::kData) && node.series().interpolates;
  });
}

Expr slope_in_time(const Expr& e) {
  return interpolates_data(e) ? std::nan("") : derivative(e, time());
}

std::optional<TimeSwitch> switch_of(const Expr& node) {
  switch (node.op()) {
    case Op::kLess:
    case Op::kLessEqual:
    case Op::kEqual:
    case Op::kMin:
    case Op::kMax: return TimeSwitch{node[0] - node[1]};
    case Op::kAbs: return TimeSwitch{node[0]};
    case Op::kFloor: return TimeSwitch{.signal = node[0], .at_whole_numbers = true};
    case Op::kMod: return TimeSwitch{.signal = node[0] / node[1], .at_whole_numbers = true};
    case Op::kLookUp: return TimeSwitch{.series = &node[0].series()};
    default: return std::nullopt;
  }
}

class CurveFinder {
 public:
  void search(const Expr& e, const Expr& scale) {
    if (!e.uses(Kind::kTime) || !seen_[scale].insert(e).second) return;
    const Op op = e.op();
    if (op == Op::kSymbol || op == Op::kLookUp || (can_jump(op) && is_of_time_alone(e))) return;
    const auto is_constant = [&](std::size_t i) {
      return e[i].uses_only({Kind::kParameter}) && is_of_time_alone(e);
    };
    if (op == Op::kMultiply && (is_constant(0) || is_constant(1))) {
      const std::size_t factor = is_constant(0) ? 0 : 1;
      search(e[1 - factor], e[factor]);
    } else if (!is_of_time_alone(e) || is_piecewise_linear(e)) {
      for (const Expr& argument : e.arguments()) search(argument, scale);
    } else if (!interpolates_data(e)) {
      curves_.push_back({e, derivative(e, time()), scale});
    }
  }

  std::vector<TimeCurve> curves() && { return std::move(curves_); }

 private:
  /// Whether the node's operation is piecewise linear in each of its arguments.
  static bool is_piecewise_linear(const Expr& e) {
    constexpr std::array kLinear{Op::kAdd, Op::kSubtract, Op::kMultiply, Op::kNegate,
                                 Op::kIf,  Op::kMin,      Op::kMax,      Op::kAbs};
    return std::ranges::count(kLinear, e.op()) > 0 ||
           (e.op() == Op::kDivide && !e[1].uses(Kind::kTime));
  }

  std::unordered_map<Expr, std::unordered_set<Expr>> seen_;  ///< The nodes visited, for each scale.
  std::vector<TimeCurve> curves_;
};

/// Whether the signal is 0 at a time, or would be but for the rounding of that time.
Expr vanishes_at(const Expr& signal, const Expr& instant) {
  const Expr nudge = 1e-12 * maximum(abs(instant), abs(Expr::symbol(Kind::kStartTime)));
  const auto after = [&](double nudges) {
    return substitute(signal, time(), instant + nudges * nudge);
  };
  return either(equal(after(0), 0), at_most(abs(after(1)), 2 * abs(after(2) - after(1))));
}

}  // namespace

std::vector<TimeSwitch> time_switches_in(std::span<const Expr> expressions) {
  std::vector<TimeSwitch> switches;
  std::unordered_map<Expr, std::size_t> place_of;
  for (const Expr& node : nodes_of(expressions)) {
    auto found = is_of_time_alone(node) ? switch_of(node) : std::nullopt;
    if (!found) continue;
    found->slope = slope_in_time(found->signal);
    for (const Expr& part : nodes_of(node.arguments()))
      if (place_of.contains(part)) found->inner.push_back(place_of.at(part));
    place_of.emplace(node, switches.size());
    switches.push_back(*std::move(found));
  }
  return switches;
}

std::vector<TimeCurve> time_curves_in(std::span<const Expr> expressions) {
  CurveFinder finder;
  for (const Expr& e : expressions) finder.search(e, 1);
  return std::move(finder).curves();
}

bool is_instant(const Expr& e) {
  return e.op() == Op::kEqual && is_of_time_alone(e) && !slope_in_time(e[0] - e[1]).is(0);
}

Expr with_jumps_at_mid_step(const Expr& e) {
  if (!e.uses(Kind::kTime)) return e;
  const Expr middle = Expr::symbol(Kind::kMidStep);
  return rewrite(e, [&](const Expr& node, std::span<const Expr> x) {
    const bool jumps =
        can_jump(node.op()) || (node.op() == Op::kLookUp && !node[0].series().interpolates);
    if (!jumps || !is_of_time_alone(node)) return with_arguments(node, x);
    if (is_instant(node)) return vanishes_at(node[0] - node[1], middle);
    if (node.op() == Op::kMod)
      return x[0] - x[1] * floor(substitute(node[0] / node[1], time(), middle));
    const bool is_logic = node.op() == Op::kAnd || node.op() == Op::kOr || node.op() == Op::kNot;
    return is_logic ? with_arguments(node, x) : substitute(node, time(), middle);
  });
}

}  // namespace shoal

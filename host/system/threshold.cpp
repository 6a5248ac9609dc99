#include "host/system/threshold.hpp"

#include <limits>

#include "host/expression/linear_form.hpp"

namespace shoal {
namespace {

constexpr double kNeverReached = std::numeric_limits<double>::quiet_NaN();

/// Moves operations from the expression to the level, one at a time.
class Solver {
 public:
  Solver(bool strict, std::span<const Coordinate> coordinates)
      : threshold_{.barrier = {.side = 1, .strict = strict}}, coordinates_(coordinates) {}

  std::optional<Threshold> solve(const Expr& e) {
    const LinearForm form = linear_form(e, &Expr::is_uniform);
    if (form.terms.size() != 1) return std::nullopt;
    const auto& [coefficient, atom] = form.terms.front();
    // A coefficient of zero takes the state out of the comparison.
    const Expr idle = equal(coefficient, 0);
    const Expr gap = side() * (form.offset - level());
    threshold_.always = either(
        threshold_.always, both(idle, threshold_.barrier.strict ? less(gap, 0) : at_most(gap, 0)));
    level() = choose(idle, kNeverReached, (level() - form.offset) / coefficient);
    side() = side() * direction(coefficient);

    if (atom.is_symbol(Kind::kCoordinate)) {
      threshold_.barrier.state = atom.index();
      if (is_population(atom)) undo_nonnegative(level());
      return threshold_;
    }
    const auto inner = undo(atom);
    return inner ? solve(*inner) : std::nullopt;
  }

 private:
  std::optional<Expr> undo(const Expr& f) {
    switch (f.op()) {
      case Op::kLog: level() = exp(level()); return f[0];
      case Op::kExp: undo_nonnegative(maximum(log(level()), kLogOfZero)); return f[0];
      case Op::kMax:
        if (f[1].is(kLogOfZero)) return f[0];
        break;
      case Op::kSqrt: undo_nonnegative(level() * level()); return f[0];
      case Op::kPower:
        if (!is_population(f[0]) || !f[1].is_uniform()) break;
        undo_nonnegative(pow(level(), 1 / f[1]));
        side() = side() * direction(f[1]);
        return f[0];
      case Op::kDivide:
        if (f[0].is_uniform() && is_population(f[1])) return f[0] * pow(f[1], -1);
        break;
      default: break;
    }
    return std::nullopt;
  }

  /// Undoes an operation whose value is never negative, and so is always above a negative level.
  void undo_nonnegative(const Expr& new_level) {
    const Expr above = less(side(), 0);
    const Expr zero_is_outside = threshold_.barrier.strict ? negation(above) : above;
    const Expr outside = either(less(level(), 0), both(equal(level(), 0), zero_is_outside));
    threshold_.always = either(threshold_.always, both(above, outside));
    level() = choose(outside, kNeverReached, new_level);
  }

  bool is_population(const Expr& e) const {
    return e.is_symbol(Kind::kCoordinate) && coordinates_[e.index()].truncated;
  }
  Expr& level() { return threshold_.barrier.level; }
  Expr& side() { return threshold_.barrier.side; }

  Threshold threshold_;
  std::span<const Coordinate> coordinates_;
};

}  // namespace

std::vector<Barrier> Threshold::with_fixed_sides() const {
  if (!barrier.side.uses(Kind::kTime)) return {barrier};
  std::vector<Barrier> both_sides;
  for (const double side : {1, -1}) {
    Barrier& one = both_sides.emplace_back(barrier);
    one.side = side;
    one.level = choose(equal(barrier.side, side), barrier.level, kNeverReached);
  }
  return both_sides;
}

Expr Threshold::holds() const {
  const Expr position = barrier.side * Expr::symbol(Kind::kCoordinate, barrier.state);
  const Expr limit = barrier.side * barrier.level;
  return either(barrier.strict ? less(position, limit) : at_most(position, limit), always);
}

std::optional<Threshold> isolate(const Expr& e, bool strict,
                                 std::span<const Coordinate> coordinates) {
  return Solver(strict, coordinates).solve(e);
}

}  // namespace shoal

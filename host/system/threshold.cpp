#include "host/system/threshold.hpp"

#include <limits>

#include "host/expression/linear_form.hpp"

namespace shoal {
namespace {

/// Stands for ln 0 in a level: finite, so that distances to it are defined, and reached only by
/// a population that is exactly zero.
constexpr double kLogOfZero = -1e30;

/// Moves operations from the expression to the level, one at a time.
class Solver {
 public:
  Solver(bool strict, std::span<const Coordinate> coordinates)
      : threshold_{.barrier = {.side = 1, .strict = strict}}, coordinates_(coordinates) {}

  std::optional<Threshold> solve(const Expr& e) {
    const LinearForm form = linear_form(e, &Expr::is_uniform);
    if (form.terms.size() != 1) return std::nullopt;
    const auto& [coefficient, atom] = form.terms.front();
    level() = (level() - form.offset) / coefficient;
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

  /// What is never negative is never below a negative level and always above it.
  void undo_nonnegative(const Expr& new_level) {
    const Expr above = less(side(), 0);
    const Expr zero_is_outside = threshold_.barrier.strict ? negation(above) : above;
    const Expr outside = either(less(level(), 0), both(equal(level(), 0), zero_is_outside));
    threshold_.always = either(threshold_.always, both(above, outside));
    level() = choose(outside, std::numeric_limits<double>::quiet_NaN(), new_level);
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

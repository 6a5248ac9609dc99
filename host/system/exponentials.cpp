#include "host/system/exponentials.hpp"

#include <optional>
#include <utility>
#include <vector>

#include "host/expression/linear_form.hpp"
#include "host/system/system.hpp"

namespace shoal {
namespace {

/// factor * exp(exponent)
struct Scaled {
  Expr factor = 1;
  Expr exponent = 0;

  Scaled operator*(const Scaled& b) const { return {factor * b.factor, exponent + b.exponent}; }
  Scaled operator/(const Scaled& b) const { return {factor / b.factor, exponent - b.exponent}; }
  bool has_exponent() const { return !exponent.is(0); }
  // Like terms are collected because u - u is undefined at a population of zero.
  Expr joined() const { return factor * exp(linear_form(exponent, &Expr::is_uniform).sum()); }
};

/// Whether to take a common exponential out of sums. That costs further exponentials, so it is done
/// only where the common factor then cancels.
enum class Sums { kKeep, kOpen };

Scaled split(const Expr& e, Sums sums = Sums::kKeep);

/// Takes the largest exponential out of a sum of them, which keeps y/(x + y) from being 0/0.
Scaled split_sum(const Expr& e) {
  const LinearForm form = linear_form(e, &Expr::is_uniform);
  if (!form.offset.is(0) || form.terms.empty()) return {e};

  std::vector<Scaled> terms;
  Scaled whole{0, kLogOfZero};
  for (const auto& [coefficient, atom] : form.terms) {
    const Scaled term = split(coefficient * atom, Sums::kOpen);
    if (!term.has_exponent()) return {e};
    terms.push_back(term);
    whole.exponent = maximum(term.exponent, whole.exponent);
  }
  for (const Scaled& term : terms)
    whole.factor = whole.factor + Scaled{term.factor, term.exponent - whole.exponent}.joined();
  return whole;
}

/// split_sum with its last result cached. With frequency-dependent growth, every equation divides
/// by the same long sum.
Scaled split_repeated_sum(const Expr& e) {
  thread_local std::pair<Expr, Scaled> last{0, {0}};
  if (e != last.first) last = {e, split_sum(e)};
  return last.second;
}

Scaled split(const Expr& e, Sums sums) {
  if (e.is_uniform()) return {e};
  if (e.op() == Op::kExp) return {1, e[0]};
  if (e.op() == Op::kNegate) {
    const Scaled inner = split(e[0], sums);
    return {-inner.factor, inner.exponent};
  }
  if (sums == Sums::kOpen && (e.op() == Op::kAdd || e.op() == Op::kSubtract))
    return split_repeated_sum(e);
  if (e.op() != Op::kMultiply && e.op() != Op::kDivide) return {e};
  const Scaled a = split(e[0], sums);
  const Scaled b = split(e[1], sums);
  return e.op() == Op::kMultiply ? a * b : a / b;
}

std::optional<Expr> fold_power(const Scaled& base, const Expr& power) {
  if (!base.has_exponent()) return std::nullopt;
  // The factor moves into the exponent, or (x/K)^p could be infinity times zero. A variable power
  // may be 0, so the exponent is kept finite for the case 0^0.
  const Expr exponent = power.is_constant() ? base.exponent : maximum(base.exponent, kLogOfZero);
  return Scaled{pow(direction(base.factor), power), power * (exponent + log(abs(base.factor)))}
      .joined();
}

std::optional<Expr> fold(Op op, std::span<const Expr> x) {
  const Scaled a = split(x[0]);
  switch (op) {
    case Op::kMultiply: {
      const Scaled b = split(x[1]);
      if (!a.has_exponent() || !b.has_exponent()) break;
      return (a * b).joined();
    }
    case Op::kDivide: {
      const Scaled numerator = split(x[0], Sums::kOpen);
      const Scaled denominator = split(x[1], Sums::kOpen);
      if (numerator.has_exponent() && denominator.has_exponent())
        return (numerator / denominator).joined();
      if (const Scaled b = split(x[1]); b.has_exponent()) return (a / b).joined();
      break;
    }
    case Op::kPower: return fold_power(a, x[1]);
    case Op::kSqrt: return fold_power(a, 0.5);
    case Op::kLog:
      if (const Scaled b = split(x[0], Sums::kOpen); b.has_exponent())
        return log(b.factor) + b.exponent;
      break;
    default: break;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Expr> without_common_scale(const Expr& e) {
  const Scaled sum = split_sum(e);
  return sum.has_exponent() ? std::optional(sum.factor) : std::nullopt;
}

Expr apply_folding_exponentials(Op op, std::span<const Expr> arguments) {
  if (auto folded = fold(op, arguments)) return *folded;
  return Expr::apply(op, arguments);
}

}  // namespace shoal

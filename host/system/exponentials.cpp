#include "host/system/exponentials.hpp"

#include <optional>
#include <vector>

#include "host/expression/linear_form.hpp"

namespace shoal {
namespace {

/// factor * exp(exponent)
struct Scaled {
  Expr factor = 1;
  Expr exponent = 0;

  bool has_exponent() const { return !exponent.is(0); }
  // Like terms are collected because u - u is undefined at a population of zero.
  Expr joined() const { return factor * exp(linear_form(exponent, &Expr::is_uniform).sum()); }
};

Scaled split(const Expr& e) {
  if (e.is_uniform()) return {e};
  if (e.op() == Op::kExp) return {1, e[0]};
  if (e.op() == Op::kNegate) {
    const Scaled inner = split(e[0]);
    return {-inner.factor, inner.exponent};
  }
  if (e.op() != Op::kMultiply && e.op() != Op::kDivide) return {e};
  const Scaled a = split(e[0]);
  const Scaled b = split(e[1]);
  if (e.op() == Op::kMultiply) return {a.factor * b.factor, a.exponent + b.exponent};
  return {a.factor / b.factor, a.exponent - b.exponent};
}

/// Takes the largest exponential out of a sum of them, which keeps y/(x + y) from being 0/0.
Scaled split_denominator(const Expr& e) {
  if (Scaled product = split(e); product.has_exponent()) return product;
  const LinearForm form = linear_form(e, &Expr::is_uniform);
  if (!form.offset.is(0)) return {e};

  std::vector<Scaled> terms;
  std::optional<Expr> largest;
  for (const auto& [coefficient, atom] : form.terms) {
    const Scaled term = split(coefficient * atom);
    if (!term.has_exponent()) return {e};
    terms.push_back(term);
    largest = largest ? maximum(*largest, term.exponent) : term.exponent;
  }
  Scaled whole{0, largest.value_or(0)};
  for (const Scaled& term : terms)
    whole.factor = whole.factor + Scaled{term.factor, term.exponent - whole.exponent}.joined();
  return whole;
}

std::optional<Expr> fold_power(const Scaled& base, const Expr& power) {
  if (!base.has_exponent()) return std::nullopt;
  // The factor joins the exponent, or (x/K)^p could be infinity times zero.
  return Scaled{pow(direction(base.factor), power), power * (base.exponent + log(abs(base.factor)))}
      .joined();
}

std::optional<Expr> fold(Op op, std::span<const Expr> x) {
  const Scaled a = split(x[0]);
  switch (op) {
    case Op::kMultiply: {
      const Scaled b = split(x[1]);
      if (!a.has_exponent() || !b.has_exponent()) break;
      return Scaled{a.factor * b.factor, a.exponent + b.exponent}.joined();
    }
    case Op::kDivide: {
      const Scaled b = a.has_exponent() ? split_denominator(x[1]) : split(x[1]);
      if (!b.has_exponent()) break;
      return Scaled{a.factor / b.factor, a.exponent - b.exponent}.joined();
    }
    case Op::kPower: return fold_power(a, x[1]);
    case Op::kSqrt: return fold_power(a, 0.5);
    case Op::kLog:
      if (a.has_exponent()) return log(a.factor) + a.exponent;
      break;
    default: break;
  }
  return std::nullopt;
}

}  // namespace

Expr apply_folding_exponentials(Op op, std::span<const Expr> arguments) {
  if (auto folded = fold(op, arguments)) return *folded;
  return Expr::apply(op, arguments);
}

}  // namespace shoal

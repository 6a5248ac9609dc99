#include "host/system/per_capita.hpp"

#include <algorithm>

#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal {
namespace {

std::optional<Expr> cofactor(const Expr& e, const Expr& x);

/// Divides x out of two arguments, as the terms of a sum or the branches of an `if` need.
std::optional<Expr> cofactor_of_both(const Expr& e, std::size_t first, const Expr& x) {
  std::vector<Expr> arguments(e.arguments().begin(), e.arguments().end());
  for (const std::size_t i : {first, first + 1}) {
    const auto quotient = cofactor(e[i], x);
    if (!quotient) return std::nullopt;
    arguments[i] = *quotient;
  }
  return with_arguments(e, arguments);
}

std::optional<Expr> cofactor(const Expr& e, const Expr& x) {
  if (e == x) return Expr(1);
  if (e.is(0)) return e;
  switch (e.op()) {
    case Op::kAdd:
    case Op::kSubtract:
    case Op::kMin:
    case Op::kMax: return cofactor_of_both(e, 0, x);
    case Op::kIf: return cofactor_of_both(e, 1, x);
    case Op::kNegate:
      if (const auto inner = cofactor(e[0], x)) return -*inner;
      break;
    case Op::kMultiply:
      if (const auto left = cofactor(e[0], x)) return *left * e[1];
      if (const auto right = cofactor(e[1], x)) return e[0] * *right;
      break;
    case Op::kDivide:
      if (const auto numerator = cofactor(e[0], x)) return *numerator / e[1];
      break;
    case Op::kPower:
      if (!e[1].is_constant() || e[1].value() < 1) break;
      if (const auto base = cofactor(e[0], x)) return *base * pow(e[0], e[1] - 1);
      break;
    default: break;
  }
  return std::nullopt;
}

bool has_pole(const Expr& e, const Expr& x) {
  switch (e.op()) {
    case Op::kDivide:
      if (cofactor(e[1], x) && !cofactor(e[0], x)) return true;
      return has_pole(e[0], x);
    case Op::kPower: return e[1].is_constant() && e[1].value() < 0 && cofactor(e[0], x);
    case Op::kIf: return has_pole(e[1], x) || has_pole(e[2], x);
    case Op::kAdd:
    case Op::kSubtract:
    case Op::kMultiply:
    case Op::kNegate:
      return std::ranges::any_of(e.arguments(), [&](const Expr& a) { return has_pole(a, x); });
    default: return false;
  }
}

bool may_be_undefined(const Expr& e) {
  return std::ranges::any_of(nodes_of({&e, 1}), [](const Expr& node) {
    return (node.op() == Op::kLog && !node.is_uniform()) ||
           (node.op() == Op::kDivide && !node[1].is_uniform());
  });
}

}  // namespace

std::optional<Expr> divide_out(const Expr& e, const Expr& symbol) {
  auto quotient = cofactor(e, symbol);
  if (quotient && has_pole(*quotient, symbol)) return std::nullopt;
  return quotient;
}

Expr vanishing_at_zero(const Expr& e, const Expr& symbol) {
  if (!may_be_undefined(e)) return e;
  LinearForm form = linear_form(e, &Expr::is_uniform);
  for (auto& term : form.terms)
    if (may_be_undefined(term.atom) && divide_out(term.atom, symbol))
      term.atom = choose(equal(symbol, 0), 0, term.atom);
  return form.sum();
}

}  // namespace shoal

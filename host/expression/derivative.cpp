#include "host/expression/derivative.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/expression/rewrite.hpp"

namespace shoal {
namespace {

/// The derivative of a function of one argument by that argument.
Expr slope(const Expr& f) {
  const Expr& x = f[0];
  switch (f.op()) {
    case Op::kNegate: return -1;
    case Op::kAbs: return direction(x);
    case Op::kExp: return f;
    case Op::kExpm1: return exp(x);
    case Op::kLog: return 1 / x;
    case Op::kLog1p: return 1 / (1 + x);
    case Op::kSqrt: return 0.5 / f;
    case Op::kSin: return Expr::apply(Op::kCos, {x});
    case Op::kCos: return -Expr::apply(Op::kSin, {x});
    case Op::kTan: return 1 + f * f;
    case Op::kAsin: return 1 / sqrt(1 - x * x);
    case Op::kAcos: return -1 / sqrt(1 - x * x);
    case Op::kAtan: return 1 / (1 + x * x);
    case Op::kSinh: return Expr::apply(Op::kCosh, {x});
    case Op::kCosh: return Expr::apply(Op::kSinh, {x});
    case Op::kTanh: return 1 - f * f;
    case Op::kErf: return 2 * std::numbers::inv_sqrtpi * exp(-(x * x));
    default: return 0;
  }
}

Expr chain_rule(const Expr& f, std::span<const Expr> d) {
  if (yields_truth(f.op()) || std::ranges::all_of(d, [](const Expr& e) { return e.is(0); }))
    return 0;
  switch (f.op()) {
    case Op::kAdd: return d[0] + d[1];
    case Op::kSubtract: return d[0] - d[1];
    case Op::kMultiply: return d[0] * f[1] + f[0] * d[1];
    case Op::kDivide: return (d[0] - f * d[1]) / f[1];
    case Op::kPower: return d[0] * f[1] * pow(f[0], f[1] - 1) + d[1] * f * log(f[0]);
    case Op::kIf: return choose(f[0], d[1], d[2]);
    case Op::kMin: return choose(less(f[1], f[0]), d[1], d[0]);
    case Op::kMax: return choose(less(f[0], f[1]), d[1], d[0]);
    case Op::kMod: return d[0] - d[1] * floor(f[0] / f[1]);
    case Op::kLookUp: return 0;
    default: return slope(f) * d[0];
  }
}

/// rest * sqrt(radicand)
struct RootProduct {
  Expr rest;
  Expr radicand = 1;
};

RootProduct gather_roots(const Expr& e) {
  if (e.is_uniform()) return {e};
  if (e.op() == Op::kSqrt || (e.op() == Op::kPower && e[1].is(0.5))) return {1, e[0]};
  if (e.op() != Op::kNegate && e.op() != Op::kMultiply && e.op() != Op::kDivide) return {e};
  const RootProduct a = gather_roots(e[0]);
  if (e.op() == Op::kNegate) return {-a.rest, a.radicand};
  if (e.op() == Op::kDivide) return {a.rest / e[1], a.radicand};
  const RootProduct b = gather_roots(e[1]);
  return {a.rest * b.rest, a.radicand * b.radicand};
}

}  // namespace

Expr derivative(const Expr& e, const Expr& symbol) {
  if (!e.uses(symbol.kind())) return 0;
  return rewrite(e, [&](const Expr& node, std::span<const Expr> derivatives) {
    return node == symbol ? Expr(1) : chain_rule(node, derivatives);
  });
}

Expr directional_derivative(const Expr& e, Kind kind) {
  return rewrite(e, [&](const Expr& node, std::span<const Expr> derivatives) {
    return node.is_symbol(kind) ? Expr::symbol(Kind::kDirection, node.index())
                                : chain_rule(node, derivatives);
  });
}

Expr times_derivative(const Expr& a, const Expr& b, const Expr& symbol) {
  const auto [first, radicand] = gather_roots(a);
  const auto [second, other_radicand] = gather_roots(b);
  if (radicand == other_radicand)
    return first *
           (derivative(second, symbol) * radicand + second * derivative(radicand, symbol) / 2);
  // The result is 0 where a is 0, although a noise such as sqrt(x*y) has infinite slope there.
  return choose(equal(a, 0), 0, a * derivative(b, symbol));
}

}  // namespace shoal

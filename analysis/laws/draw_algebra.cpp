#include "analysis/laws/draw_algebra.hpp"

#include <algorithm>
#include <set>

#include "host/expression/rewrite.hpp"

namespace shoal::theory {
namespace {

using Law = Draw::Law;

bool is_fraction(std::span<const Draw> draws, const Expr& e) {
  return e.is_symbol(Kind::kDraw) &&
         (draws[e.index()].law == Law::kUniform || draws[e.index()].law == Law::kBeta);
}

bool is_never_negative(std::span<const Draw> draws, const Expr& e) {
  switch (e.op()) {
    case Op::kConstant: return e.value() >= 0;
    case Op::kSymbol: return e.is_symbol(Kind::kDraw) && draws[e.index()].law != Law::kNormal;
    case Op::kExp: return true;
    case Op::kSubtract: return e[0].is(1) && is_fraction(draws, e[1]);
    case Op::kAdd:
    case Op::kMultiply:
    case Op::kDivide: return is_never_negative(draws, e[0]) && is_never_negative(draws, e[1]);
    default: return false;
  }
}

/// A factor as exp(logarithm) * rest.
struct Factored {
  Expr logarithm;
  Expr rest;
};

Factored factored(std::span<const Draw> draws, const Expr& e) {
  if (!e.uses(Kind::kDraw)) return {0, e};
  if (e.op() == Op::kMultiply || e.op() == Op::kDivide) {
    const Factored a = factored(draws, e[0]);
    const Factored b = factored(draws, e[1]);
    return {e.op() == Op::kMultiply ? a.logarithm + b.logarithm : a.logarithm - b.logarithm,
            Expr::apply(e.op(), {a.rest, b.rest})};
  }
  if (is_never_negative(draws, e)) return {log(e), 1};
  if (e.op() != Op::kPower) return {0, e};
  // Take the logarithm first, because a high power would underflow and look like a true 0.
  if (is_never_negative(draws, e[0])) return {e[1] * log(e[0]), 1};
  if (e[0].uses(Kind::kDraw)) return {0, e};
  const Expr is_positive = less(0, e[0]);
  return {e[1] * log(choose(is_positive, e[0], 1)), choose(is_positive, 1, e)};
}

}  // namespace

Expr mean_of(const Draw& draw) {
  const std::vector<Expr>& x = draw.arguments;
  switch (draw.law) {
    case Law::kNormal: break;
    case Law::kUniform: return 0.5;
    case Law::kPoisson: return x[0];
    case Law::kBinomial: return x[0] * x[1];
    case Law::kBeta: return x[0] / (x[0] + x[1]);
  }
  return 0;
}

Expr at_mean_draws(std::span<const Draw> draws, Expr e) {
  while (e.uses(Kind::kDraw))
    e = substitute(e, [&](const Expr& symbol) {
      return symbol.is_symbol(Kind::kDraw) ? mean_of(draws[symbol.index()]) : symbol;
    });
  return e;
}

std::vector<std::size_t> draws_in(std::span<const Draw> draws, const Expr& e) {
  std::set<std::size_t> found;
  const auto add_those_of = [&](std::span<const Expr> roots) {
    for (const Expr& node : nodes_of(roots))
      if (node.is_symbol(Kind::kDraw)) found.insert(node.index());
  };
  if (e.uses(Kind::kDraw)) add_those_of({&e, 1});
  // Arguments use earlier draws only, so one pass from the last finds them all.
  for (std::size_t k = draws.size(); k-- > 0;)
    if (found.contains(k)) add_those_of(draws[k].arguments);
  return {found.begin(), found.end()};
}

std::vector<Expr> draw_arguments_in(std::span<const Draw> draws, const Expr& e) {
  std::vector<Expr> arguments;
  for (const std::size_t k : draws_in(draws, e))
    std::ranges::copy(draws[k].arguments, std::back_inserter(arguments));
  return arguments;
}

Expr log_of_factor(std::span<const Draw> draws, const Expr& factor) {
  const auto [logarithm, rest] = factored(draws, factor);
  // An impulse that would make a population negative leaves it at 0.
  return logarithm + log(rest.op() == Op::kExp ? rest : maximum(rest, 0));
}

}  // namespace shoal::theory

#include "analysis/growth/monomial.hpp"

namespace shoal::theory {
namespace {

Monomial::Powers combined(Monomial::Powers a, const Monomial::Powers& b, double times) {
  for (const auto& [state, power] : b) a[state] += times * power;
  std::erase_if(a, [](const auto& entry) { return entry.second == 0; });
  return a;
}

}  // namespace

std::optional<Monomial> as_monomial(const Expr& e) {
  if (!e.uses(Kind::kState)) return Monomial{.coefficient = e};
  if (e.op() == Op::kSymbol) return Monomial{.powers = {{e.index(), 1}}};
  const auto a = as_monomial(e[0]);
  if (!a) return std::nullopt;
  if (e.op() == Op::kNegate) return Monomial{-a->coefficient, a->powers};
  if (e.op() == Op::kPower && e[1].is_constant())
    return Monomial{pow(a->coefficient, e[1]), combined({}, a->powers, e[1].value())};
  if (e.op() != Op::kMultiply && e.op() != Op::kDivide) return std::nullopt;
  const auto b = as_monomial(e[1]);
  if (!b) return std::nullopt;
  return Monomial{Expr::apply(e.op(), {a->coefficient, b->coefficient}),
                  combined(a->powers, b->powers, e.op() == Op::kMultiply ? 1 : -1)};
}

}  // namespace shoal::theory

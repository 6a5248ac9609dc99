#include "host/expression/linear_form.hpp"

#include <algorithm>

#include "host/expression/work_limit.hpp"

namespace shoal {
namespace {

template <class Change>
LinearForm mapped(LinearForm form, const Change& change) {
  form.offset = change(form.offset);
  for (auto& term : form.terms) term.coefficient = change(term.coefficient);
  return form;
}

/// Combines two forms coefficient by coefficient; an atom that one lacks counts as 0 there.
template <class Combine>
LinearForm zipped(LinearForm a, LinearForm b, const Combine& combine) {
  a.offset = combine(a.offset, b.offset);
  const Expr zero = 0;
  for (auto& term : a.terms) {
    const auto twin = std::ranges::find(b.terms, term.atom, &LinearForm::Term::atom);
    term.coefficient = combine(term.coefficient, twin == b.terms.end() ? zero : twin->coefficient);
    if (twin != b.terms.end()) b.terms.erase(twin);
  }
  for (const auto& term : b.terms) a.terms.push_back({combine(zero, term.coefficient), term.atom});
  std::erase_if(a.terms, [](const auto& term) { return term.coefficient.is(0); });
  return a;
}

/// Like zipped, but leaves a coefficient untouched if `b` lacks its atom. Building a long sum then
/// takes only one `combine` for each term.
template <class Combine>
LinearForm accumulated(LinearForm a, const LinearForm& b, const Combine& combine) {
  a.offset = combine(a.offset, b.offset);
  for (const auto& [coefficient, atom] : b.terms) {
    auto twin = std::ranges::find(a.terms, atom, &LinearForm::Term::atom);
    if (twin == a.terms.end()) twin = a.terms.insert(twin, {0, atom});
    twin->coefficient = combine(twin->coefficient, coefficient);
    if (twin->coefficient.is(0)) a.terms.erase(twin);
  }
  return a;
}

}  // namespace

Expr LinearForm::sum() const {
  Expr total = offset;
  for (const Term& term : terms) total = total + term.coefficient * term.atom;
  return total;
}

LinearForm linear_form(const Expr& e, const std::function<bool(const Expr&)>& is_scalar) {
  WorkLimit::spend(WorkLimit::kLookUp);
  if (is_scalar(e)) return {.offset = e};
  const auto part = [&](std::size_t i) { return linear_form(e[i], is_scalar); };
  switch (e.op()) {
    case Op::kAdd: return accumulated(part(0), part(1), std::plus{});
    case Op::kSubtract: return accumulated(part(0), part(1), std::minus{});
    case Op::kNegate: return mapped(part(0), std::negate{});
    case Op::kMultiply:
      if (is_scalar(e[0])) return mapped(part(1), [&](const Expr& c) { return e[0] * c; });
      if (is_scalar(e[1])) return mapped(part(0), [&](const Expr& c) { return c * e[1]; });
      break;
    case Op::kDivide:
      if (is_scalar(e[1])) return mapped(part(0), [&](const Expr& c) { return c / e[1]; });
      break;
    case Op::kIf:
      if (!is_scalar(e[0])) break;
      return zipped(part(1), part(2),
                    [&](const Expr& a, const Expr& b) { return choose(e[0], a, b); });
    default: break;
  }
  return {.terms = {{1, e}}};
}

}  // namespace shoal

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "host/expression/derivative.hpp"
#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"
#include "host/reader/printer.hpp"
#include "host/reader/sections.hpp"

namespace shoal {
namespace {

std::size_t state_of(const Reading& reading, const Entry& entry) {
  std::string name = entry.name;
  std::erase(name, ' ');
  for (const State& state : reading.model.states) {
    const std::string key = "d" + state.name;
    if (entry.name != key && (name == key + "/dt" || name == state.name + "'"))
      entry.place.refuse("an equation gives a differential, not a derivative",
                         excerpt(fmt::format(R"(Write: {} = "({})*dt")", key, entry.place.text)));
  }
  if (!name.starts_with('d'))
    entry.place.refuse("an equation's key is 'd' and the name of a state",
                       excerpt(fmt::format(R"(Write: d{} = "{}")", name, entry.place.text)));
  return reading.state(entry.name.substr(1), entry.place);
}

std::string name_in(const Model& model, const Expr& symbol) {
  switch (symbol.kind()) {
    case Kind::kParameter: return model.parameters[symbol.index()].name;
    case Kind::kState: return model.states[symbol.index()].name;
    case Kind::kNoise: return model.noises[symbol.index()].name;
    case Kind::kIncrement: return 'd' + model.wieners[symbol.index()];
    case Kind::kData: return model.data[symbol.index()].name;
    case Kind::kDt: return "dt";
    default: return "t";
  }
}

[[noreturn]] void refuse_bare_term(const Model& model, const Formula& formula, LinearForm form) {
  constexpr std::size_t kLargestShown = 100;
  const std::string rule = "Multiply every term by dt or by the differential of a noise, as in: ";
  if (formula.expr.size() > kLargestShown)
    formula.place.refuse("a term of this equation has no differential",
                         rule + "(a - b*x)*dt + s*dB");

  const auto print = [&](const Expr& e) {
    return excerpt(print_expression(e, [&](const Expr& symbol) { return name_in(model, symbol); }));
  };
  const Expr dt = Expr::symbol(Kind::kDt);
  const Expr bare = std::exchange(form.offset, 0);
  auto drift = std::ranges::find(form.terms, dt, &LinearForm::Term::atom);
  if (drift == form.terms.end()) drift = form.terms.insert(form.terms.begin(), {0, dt});
  drift->coefficient = bare + drift->coefficient;
  formula.place.refuse(fmt::format("the term '{}' has no differential", print(bare)),
                       rule + print(form.sum()));
}

Equation split_by_differential(const Model& model, const Formula& formula) {
  const auto& [expr, place] = formula;
  const LinearForm form = linear_form(
      expr, [](const Expr& e) { return !e.uses(Kind::kDt) && !e.uses(Kind::kIncrement); });
  if (!form.offset.is(0) && form.terms.empty())
    place.refuse("this equation has no 'dt'",
                 excerpt(fmt::format(R"(Write: "({})*dt")", place.text)));
  if (!form.offset.is(0)) refuse_bare_term(model, formula, form);

  Equation equation{.diffusion = std::vector<Expr>(model.wieners.size()), .place = place};
  for (const auto& [coefficient, atom] : form.terms) {
    if (atom.is_symbol(Kind::kDt)) {
      equation.drift = coefficient;
    } else if (atom.is_symbol(Kind::kIncrement)) {
      equation.diffusion[atom.index()] = coefficient;
    } else {
      place.refuse("this equation is not linear in its differentials",
                   R"(Give it the form "f*dt + g*dB". dB already has variance dt: no sqrt(dt).)");
    }
  }
  return equation;
}

}  // namespace

void read_equations(const Reading& reading) {
  for (const Entry& entry : reading.root.section("equations")) {
    const std::size_t state = state_of(reading, entry);
    reading.model.states[state].equation =
        split_by_differential(reading.model, reading.names.read(entry, Context::kEquation));
  }
}

void convert_to_ito(Model& model) {
  for (State& state : model.states) {
    if (!state.equation) continue;
    for (std::size_t j = 0; j < model.wieners.size(); ++j) {
      const Expr& noise = state.equation->diffusion[j];
      for (const Expr& node : nodes_of({&noise, 1})) {
        if (!node.is_symbol(Kind::kState)) continue;
        if (const auto& other = model.states[node.index()].equation)
          state.equation->drift =
              state.equation->drift + times_derivative(other->diffusion[j], noise, node) / 2;
      }
    }
  }
}

}  // namespace shoal

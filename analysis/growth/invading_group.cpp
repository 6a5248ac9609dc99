#include "analysis/growth/invading_group.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "analysis/laws/symbols.hpp"
#include "host/expression/derivative.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal::theory {
namespace {

using Members = std::set<std::size_t>;

class GroupFinder {
 public:
  /// The parameters take their values, because a migration rate of 0 links nothing.
  GroupFinder(const Model& model, const Values& values)
      : model_(model), terms_(model.states.size()) {
    const auto add = [&](std::size_t state, const Expr& term) {
      terms_[state].push_back(substitute(term, [&](const Expr& symbol) {
        return symbol.is_symbol(Kind::kParameter) ? Expr(values(symbol)) : symbol;
      }));
    };
    for (std::size_t i = 0; i < model.states.size(); ++i) {
      const auto& equation = model.states[i].equation;
      if (!equation) continue;
      add(i, equation->drift);
      for (const Expr& diffusion : equation->diffusion) add(i, diffusion);
    }
    for (const Impulse& impulse : model.impulses)
      for (const auto& [state, value] : impulse.assignments)
        if (recurs(impulse)) add(state, value);
  }

  /// Widens the set until nothing flows into it. Sets come in the order of how many consumed
  /// populations they have taken in, and then of their size. So the infected hosts are joined by
  /// the infected vectors, and not by the susceptible hosts, although either stops the infections.
  std::optional<Members> smallest_around(std::size_t population) const {
    constexpr int kMostTries = 2000;
    std::set<std::tuple<int, std::size_t, Members>> open{{0, 1, {population}}};
    for (int tries = 0; tries < kMostTries && !open.empty(); ++tries) {
      const auto [consumed, size, members] = open.extract(open.begin()).value();
      const std::optional<Expr> inflow = first_inflow(members);
      if (!inflow && is_strongly_connected(members)) return members;
      if (!inflow) continue;
      for (Members wider : ways_to_stop(*inflow)) {
        const bool adds_consumed =
            wider.size() == 1 && is_consumed(*wider.begin(), *inflow, members);
        wider.insert(members.begin(), members.end());
        open.emplace(consumed + (adds_consumed ? 1 : 0), wider.size(), wider);
      }
    }
    return std::nullopt;
  }

  bool is_closed(const Members& members) const { return !first_inflow(members); }

 private:
  static Expr without(const Members& members, const Expr& e) {
    return substitute(e, [&](const Expr& symbol) {
      return symbol.is_symbol(Kind::kState) && members.contains(symbol.index()) ? Expr(0) : symbol;
    });
  }

  /// A term that moves a member away from 0 while all of them are there.
  std::optional<Expr> first_inflow(const Members& members) const {
    for (const std::size_t i : members)
      for (const Expr& term : terms_[i])
        if (Expr rest = without(members, term); !rest.is(0)) return rest;
    return std::nullopt;
  }

  /// Populations that keep up the inflow by themselves must all join. Otherwise, as in S*I, any
  /// one may do.
  std::vector<Members> ways_to_stop(const Expr& inflow) const {
    Members used;
    for (const std::size_t j : indices_in(inflow, Kind::kState))
      if (model_.states[j].is_population) used.insert(j);
    // Immigration cannot be stopped. A ratio such as S*I/(S + I) leaves NaN, and may still be.
    const Expr rest = without(used, inflow);
    if (!rest.is(0) && !(rest.is_constant() && std::isnan(rest.value()))) return {};
    Members needed;
    std::vector<Members> single;
    for (const std::size_t j : used) {
      Members others = used;
      others.erase(j);
      if (!without(others, inflow).is(0)) needed.insert(j);
      single.push_back({j});
    }
    return needed.empty() ? single : std::vector{needed};
  }

  /// Whether one factor of an inflow is itself acted on by another, as S is by I in S*I.
  bool is_consumed(std::size_t factor, const Expr& inflow, const Members& members) const {
    return std::ranges::any_of(indices_in(inflow, Kind::kState), [&](std::size_t other) {
      return other != factor && std::ranges::any_of(terms_[factor], [&](const Expr& term) {
               return depends_on(without(members, term), state_symbol(other));
             });
    });
  }

  bool feeds(std::size_t from, std::size_t to, const Members& members) const {
    const Expr source = state_symbol(from);
    return std::ranges::any_of(terms_[to], [&](const Expr& term) {
      return depends_on(term, source) && !without(members, derivative(term, source)).is(0);
    });
  }

  bool is_strongly_connected(const Members& members) const {
    for (const bool forwards : {true, false}) {
      std::vector<std::size_t> reached{*members.begin()};
      for (std::size_t k = 0; k < reached.size(); ++k)
        for (const std::size_t other : members)
          if (std::ranges::count(reached, other) == 0 &&
              (forwards ? feeds(reached[k], other, members) : feeds(other, reached[k], members)))
            reached.push_back(other);
      if (reached.size() < members.size()) return false;
    }
    return true;
  }

  const Model& model_;
  std::vector<std::vector<Expr>> terms_;  ///< For each state, all that changes it for ever.
};

}  // namespace

Group invading_group(const Model& model, const Values& values, std::size_t population) {
  const GroupFinder finder(model, values);
  const auto members = finder.smallest_around(population);
  // The susceptible need the infected in their set, but not the other way round. That is no group.
  const auto agrees = [&](std::size_t member) { return finder.smallest_around(member) == members; };
  if (!members || !std::ranges::all_of(*members, agrees)) return {population};
  return {members->begin(), members->end()};
}

bool stays_absent(const Model& model, const Values& values, const Group& group) {
  return GroupFinder(model, values).is_closed({group.begin(), group.end()});
}

std::string names_in(const Model& model, const Group& group) {
  std::string names;
  for (const std::size_t i : group) names += (names.empty() ? "" : ", ") + model.states[i].name;
  return names;
}

}  // namespace shoal::theory

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "host/model/limits.hpp"
#include "host/reader/sections.hpp"

namespace shoal {
namespace {

using Pair = std::pair<std::size_t, std::size_t>;
/// The entries below the diagonal that the file gives, by row and column.
using Correlations = std::map<Pair, Expr>;
using Triangle = std::map<Pair, Expr>;

/// The noises of one kind, and what the file says of them.
struct Family {
  std::vector<std::string> names;
  Correlations correlations;

  /// The noises that are correlated with any other, in order.
  std::vector<std::size_t> members() const {
    std::set<std::size_t> all;
    for (const auto& [pair, rho] : correlations) all.insert({pair.first, pair.second});
    return {all.begin(), all.end()};
  }
};

struct Factor {
  Triangle entries;
  /// How far the factor times its transpose is from the matrix. Without rounding it is 0 if and
  /// only if the matrix is positive semi-definite.
  Expr error;
};

/// Cholesky's factor, in terms of the parameters, so that a scan of rho needs no new code.
Factor factorise(const Family& family) {
  constexpr double kSmallestPivot = 1e-7;
  const std::vector<std::size_t> members = family.members();
  Factor factor;
  for (const std::size_t row : members) {
    for (const std::size_t column : members) {
      if (column > row) break;
      const auto given = family.correlations.find({row, column});
      Expr rest = row == column ? 1 : 0;
      if (given != family.correlations.end()) rest = given->second;
      for (const std::size_t k : members)
        if (k < column) rest = rest - factor.entries[{row, k}] * factor.entries[{column, k}];
      const Expr& pivot = factor.entries[{column, column}];
      const Expr entry = row == column ? sqrt(maximum(rest, 0))
                                       : choose(less(kSmallestPivot, pivot), rest / pivot, 0);
      factor.entries[{row, column}] = entry;
      factor.error = factor.error + abs(rest - entry * pivot);
    }
  }
  return factor;
}

Triangle checked_factor(const Family& family, const Place& place, Model& model) {
  std::vector<std::string> names;
  for (const std::size_t member : family.members()) names.push_back(family.names[member]);
  if (names.size() > limits::kCorrelatedNoises)
    place.refuse(fmt::format("{} noises are correlated", names.size()),
                 fmt::format("The limit is {}.", limits::kCorrelatedNoises));
  Factor factor = factorise(family);
  model.demands.push_back(
      {{less(factor.error, 1e-6), {.file = place.file, .line = place.line, .key = place.key}},
       fmt::format("the correlations of {} contradict each other: their matrix is not positive "
                   "semi-definite",
                   excerpt(fmt::to_string(fmt::join(names, ", ")))),
       "Weaken them, or add the pairs that are missing; those count as 0."});
  return std::move(factor.entries);
}

void mix_wieners(const Triangle& factor, Model& model) {
  for (State& state : model.states) {
    if (!state.equation) continue;
    std::vector<Expr>& mixed = state.equation->diffusion;
    const std::vector<Expr> given = mixed;
    // A column's diagonal entry comes before its others.
    for (const auto& [pair, entry] : factor) {
      const auto [row, column] = pair;
      mixed[column] = (row == column ? 0 : mixed[column]) + given[row] * entry;
    }
  }
}

std::pair<Family*, std::size_t> find_noise(const Entry& entry, Family& white, Family& coloured) {
  const Place& name = entry.string();
  std::vector<std::string> known;
  for (Family* family : {&white, &coloured}) {
    const auto found = std::ranges::find(family->names, name.text);
    if (found != family->names.end() && !name.text.empty())
      return {family, found - family->names.begin()};
    std::ranges::remove_copy(family->names, std::back_inserter(known), "");
  }
  name.refuse("this is not a noise of kind wiener or ou", suggestion(name.text, known));
}

void read_pair(const Reading& reading, const Entry& entry, Family& white, Family& coloured) {
  entry.allow_only({"between", "rho"});
  const Entry& between = entry.require("between", R"(between = ["B1", "B2"])");
  if (between.array().size() != 2)
    between.place.refuse("a correlation is between two noises",
                         "Give each pair a [[correlation]] of its own.");
  const auto [family, first] = find_noise(between.array()[0], white, coloured);
  const auto [other_family, second] = find_noise(between.array()[1], white, coloured);
  if (family != other_family || first == second)
    between.place.refuse("these cannot be correlated",
                         "Name two different noises, both wiener or both ou.");

  const Formula rho = reading.constant(entry.require("rho", "rho = 0.5"));
  reading.model.demands.push_back({{at_most(abs(rho.expr), 1), rho.place},
                                   "this correlation is out of range",
                                   "It must be from -1 to 1."});
  const Pair pair{std::max(first, second), std::min(first, second)};
  if (!family->correlations.emplace(pair, rho.expr).second)
    between.place.refuse("this pair has a correlation already", "Remove one of the two.");
}

}  // namespace

void read_correlations(const Reading& reading) {
  const Entry* list = reading.root.find("correlation");
  if (!list) return;
  if (list->type != Entry::Type::kArray)
    list->place.refuse("correlations form a list",
                       "Start each with double brackets: [[correlation]]");
  Model& model = reading.model;
  Family white{model.wieners};
  Family coloured;
  for (const ColouredNoise& noise : model.noises)
    coloured.names.push_back(noise.diffuses() ? noise.name : "");
  for (const Entry& entry : list->array()) read_pair(reading, entry, white, coloured);

  mix_wieners(checked_factor(white, list->place, model), model);
  checked_factor(coloured, list->place, model);
  for (const auto& [pair, rho] : coloured.correlations)
    model.driver_correlations.push_back({pair.second, pair.first, rho});
}

}  // namespace shoal

#include "host/system/jacobian.hpp"

#include <algorithm>

#include "host/expression/derivative.hpp"
#include "host/expression/rewrite.hpp"
#include "host/model/limits.hpp"

namespace shoal {

std::vector<Expr> linearised_drift(const System& system) {
  const std::size_t size = system.coordinates.size();
  std::vector<Expr> entries((size + 1) * size);
  for (std::size_t row = 0; row < size; ++row) {
    const Expr& drift = entries[row] = system.coordinates[row].drift;
    for (const std::size_t column : indices_in(drift, Kind::kCoordinate))
      if (system.coordinates[column].moves)
        entries[(row + 1) * size + column] =
            derivative(drift, Expr::symbol(Kind::kCoordinate, column));
  }
  return entries;
}

std::vector<Expr> drift_slopes(const System& system) {
  if (traits_of(system.scheme).is_implicit) return {};
  std::vector<Expr> slopes;
  for (const Coordinate& coordinate : system.coordinates) {
    // A derivative is up to three times as deep as the drift, and later passes recurse that far.
    const bool is_too_deep = coordinate.drift.depth() > limits::kRewrittenDepth / 3;
    slopes.push_back(substitute(
        is_too_deep ? 0 : directional_derivative(coordinate.drift, Kind::kCoordinate),
        [&](const Expr& symbol) {
          const bool is_still =
              symbol.kind() == Kind::kDirection && !system.coordinates[symbol.index()].moves;
          return is_still ? 0 : symbol;
        }));
  }
  if (std::ranges::all_of(slopes, [](const Expr& slope) { return slope.is(0); })) slopes.clear();
  return slopes;
}

}  // namespace shoal

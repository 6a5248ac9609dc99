#include "host/system/second_order.hpp"

#include <numbers>

#include "host/expression/derivative.hpp"
#include "host/expression/rewrite.hpp"

// The terms of the simplified weak Taylor scheme (Kloeden and Platen (1992), 14.2) that involve
// derivatives of the noise g:
//   1/2 sum over j, k of L_j g_k (dW_j dW_k - [j = k] h + V_jk) + h/2 sum over k of L_0 g_k dW_k.
// V stands in for the Levy areas, and only its first two moments matter. Choosing
// V_jk = (dW_j s_k - s_j dW_k) / sqrt(2), with random signs s of size sqrt(h), lets the double sum
// factor, so that it costs no more than g itself.

namespace shoal {
namespace {

using Row = std::vector<Expr>;

Expr dot(const Row& a, const Row& b) {
  Expr sum;
  for (std::size_t j = 0; j < a.size(); ++j) sum = sum + a[j] * b[j];
  return sum;
}

Row symbols(Kind kind, std::size_t count) {
  Row row;
  for (std::size_t j = 0; j < count; ++j) row.push_back(Expr::symbol(kind, j));
  return row;
}

Row slopes(Row row, const Expr& symbol) {
  for (Expr& entry : row) entry = derivative(entry, symbol);
  return row;
}

bool involves_two_noises(const Row& a, const Row& b) {
  std::size_t in_a = 0;
  std::size_t in_b = 0;
  std::size_t in_either = 0;
  for (std::size_t j = 0; j < a.size(); ++j) {
    in_a += a[j].is(0) ? 0 : 1;
    in_b += b[j].is(0) ? 0 : 1;
    in_either += a[j].is(0) && b[j].is(0) ? 0 : 1;
  }
  return in_a > 0 && in_b > 0 && in_either > 1;
}

std::vector<Expr> moving_coordinates_in(const Row& row, const System& system) {
  std::vector<Expr> found = nodes_of(row);
  std::erase_if(found, [&](const Expr& node) {
    return !node.is_symbol(Kind::kCoordinate) || !system.coordinates[node.index()].moves;
  });
  return found;
}

/// L_0 g: how fast the noise is expected to change along a path.
Expr expected_change(const Expr& noise, const System& system) {
  Expr change;
  for (const Expr& x : moving_coordinates_in({noise}, system)) {
    const Coordinate& along = system.coordinates[x.index()];
    const Expr slope = derivative(noise, x);
    change = change + along.drift * slope;
    for (const Expr& y : moving_coordinates_in({slope}, system))
      change = change + dot(along.diffusion, system.coordinates[y.index()].diffusion) *
                            derivative(slope, y) * 0.5;
  }
  return change;
}

Row where(const Row& kept, Row row) {
  for (std::size_t j = 0; j < row.size(); ++j) row[j] = choose(kept[j], row[j], 0);
  return row;
}

/// One coordinate's terms. For each Wiener process, `changes` holds the expected change of its
/// noise, and `kept` says whether its terms are included.
Expr terms_of(const System& system, const Coordinate& coordinate, const Row& changes,
              const Row& kept) {
  const Row increments = symbols(Kind::kIncrement, system.wieners);
  const Row signs = symbols(Kind::kSign, system.wieners);
  const Expr h = Expr::symbol(Kind::kPieceLength);
  Expr terms;
  for (const Expr& x : moving_coordinates_in(coordinate.diffusion, system)) {
    const Row& push = system.coordinates[x.index()].diffusion;
    const Row slope = where(kept, slopes(coordinate.diffusion, x));
    terms = terms + dot(push, increments) * dot(slope, increments);
    for (std::size_t j = 0; j < system.wieners; ++j)
      if (!slope[j].is(0)) terms = terms - system.increment_variance(j) * (push[j] * slope[j]);
    if (involves_two_noises(push, slope))
      terms = terms + (dot(push, increments) * dot(slope, signs) -
                       dot(push, signs) * dot(slope, increments)) *
                          (std::numbers::sqrt2 / 2);
  }
  return (terms + h * dot(where(kept, changes), increments)) * 0.5;
}

}  // namespace

// Near the zero of a square root the expansion fails, and its terms would outweigh the noise. All
// coordinates then drop the terms of that Wiener process together, so that totals are conserved
// where the noise moves an amount between them.
void add_second_order_terms(System& system) {
  struct Expansion {
    Coordinate* coordinate;
    Row changes;
    Row holds;
  };
  const Expr h = Expr::symbol(Kind::kPieceLength);
  std::vector<Expansion> expansions;
  Row holds_for_all(system.wieners, 1);
  for (Coordinate& coordinate : system.coordinates) {
    if (moving_coordinates_in(coordinate.diffusion, system).empty()) continue;
    Expansion& own = expansions.emplace_back(Expansion{&coordinate});
    for (std::size_t j = 0; j < system.wieners; ++j) {
      const Expr& noise = coordinate.diffusion[j];
      const Expr change =
          own.changes.emplace_back(noise.is(0) ? 0 : expected_change(noise, system));
      own.holds.push_back(change.is(0) ? 1 : at_most(abs(h * change), abs(noise)));
      holds_for_all[j] = both(holds_for_all[j], either(own.holds[j], equal(noise, 0)));
    }
  }
  for (auto& [coordinate, changes, holds] : expansions) {
    for (std::size_t j = 0; j < system.wieners; ++j)
      if (!coordinate->diffusion[j].is(0)) holds[j] = both(holds[j], holds_for_all[j]);
    coordinate->second_order = terms_of(system, *coordinate, changes, holds);
  }
}

}  // namespace shoal

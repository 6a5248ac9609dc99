#include "host/report/scan/contour.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace shoal::report {
namespace {

/// Values up to this count as 0. Otherwise a rate that is 0 up to rounding, as at a neutrally
/// stable equilibrium, would scatter lines over the figure.
constexpr double kRounding = 1e-12;
// Crossings on a line are printed, so they need more digits than a plane's, which are only drawn.
constexpr int kHalvingsOnLine = 24;
constexpr int kHalvingsOnPlane = 6;

/// Two neighbouring nodes, the lower first.
using Edge = std::pair<std::size_t, std::size_t>;

bool is_positive(double value) { return value > kRounding; }

class Tracer {
 public:
  Tracer(const Lattice& lattice, const Field& field)
      : lattice_(lattice), field_(field), columns_(lattice.x.size()) {}

  Contour on_line() && {
    for (std::size_t i = 0; i + 1 < columns_; ++i)
      if (is_crossed({i, i + 1})) add_crossing({i, i + 1}, kHalvingsOnLine);
    return std::move(contour_);
  }

  Contour on_plane() && {
    for (std::size_t row = 0; row + 1 < lattice_.y.size(); ++row)
      for (std::size_t column = 0; column + 1 < columns_; ++column)
        link_cell(row * columns_ + column);
    // Open lines first, each from one of its ends; what remains are loops.
    for (const std::size_t degree : {1, 2})
      for (const auto& [edge, linked] : links_)
        if (linked.size() == degree) follow(edge);
    return std::move(contour_);
  }

 private:
  bool is_crossed(Edge edge) const {
    const double a = lattice_.values[edge.first];
    const double b = lattice_.values[edge.second];
    return !std::isnan(a) && !std::isnan(b) && is_positive(a) != is_positive(b);
  }

  void link_cell(std::size_t corner) {
    const std::size_t above = corner + columns_;
    std::vector<Edge> crossed{
        {corner, corner + 1}, {corner + 1, above + 1}, {above, above + 1}, {corner, above}};
    std::erase_if(crossed, [&](Edge edge) { return !is_crossed(edge); });
    // At a saddle, the corners' mean stands in for the cell's centre, and the lines cut off the two
    // corners whose sign differs from it.
    const std::vector<double>& v = lattice_.values;
    if (crossed.size() == 4 &&
        is_positive(v[corner] + v[corner + 1] + v[above] + v[above + 1]) != is_positive(v[corner]))
      std::ranges::rotate(crossed, crossed.begin() + 1);
    for (std::size_t i = 0; i + 1 < crossed.size(); i += 2) {
      links_[crossed[i]].push_back(crossed[i + 1]);
      links_[crossed[i + 1]].push_back(crossed[i]);
    }
  }

  /// Traces one line from `edge`, and removes the links that it follows.
  void follow(Edge edge) {
    add_crossing(edge, kHalvingsOnPlane);
    while (!links_[edge].empty()) {
      const Edge next = links_[edge].back();
      links_[edge].pop_back();
      std::erase(links_[next], edge);
      edge = next;
      add_crossing(edge, kHalvingsOnPlane);
    }
    contour_.x.push_back(NAN);
    contour_.y.push_back(NAN);
  }

  std::array<double, 2> along(Edge edge, double share) const {
    const auto [from, to] = edge;
    return {std::lerp(lattice_.x[from % columns_], lattice_.x[to % columns_], share),
            std::lerp(lattice_.y[from / columns_], lattice_.y[to / columns_], share)};
  }

  void add_crossing(Edge edge, int halvings) {
    std::array shares{0.0, 1.0};
    std::array values{lattice_.values[edge.first], lattice_.values[edge.second]};
    for (int i = 0; field_ && i < halvings; ++i) {
      const double middle = std::midpoint(shares[0], shares[1]);
      const auto [x, y] = along(edge, middle);
      const double value = field_(x, y);
      if (std::isnan(value)) break;
      const std::size_t side = is_positive(value) == is_positive(values[0]) ? 0 : 1;
      shares[side] = middle;
      values[side] = value;
    }
    const double secant = values[0] / (values[0] - values[1]);
    const auto [x, y] = along(
        edge,
        std::lerp(shares[0], shares[1], std::isnan(secant) ? 1 : std::clamp(secant, 0.0, 1.0)));
    contour_.x.push_back(x);
    contour_.y.push_back(y);
  }

  const Lattice& lattice_;
  const Field& field_;
  std::size_t columns_;
  std::map<Edge, std::vector<Edge>> links_;
  Contour contour_;
};

}  // namespace

Contour zero_contour(const Lattice& lattice, const Field& field) {
  return lattice.y.size() == 1 ? Tracer(lattice, field).on_line()
                               : Tracer(lattice, field).on_plane();
}

}  // namespace shoal::report

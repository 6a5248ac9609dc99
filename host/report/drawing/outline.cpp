#include "host/report/drawing/outline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace shoal::report {
namespace {

constexpr double kColumnsPerPixel = 2;
constexpr double kHalfDash = 3;

bool is_defined(Point point) { return !std::isnan(point.x) && !std::isnan(point.y); }

/// Calls `use(first, count)` for each maximal run of indices that are `joined` to the run's first.
template <class Joined, class Use>
void for_each_run(std::size_t size, const Joined& joined, const Use& use) {
  for (std::size_t first = 0; first < size;) {
    std::size_t end = first + 1;
    while (end < size && joined(first, end)) ++end;
    use(first, end - first);
    first = end;
  }
}

/// Calls `use(first, count)` for each run of indices that are `defined`.
template <class Defined, class Use>
void for_each_piece(std::size_t size, const Defined& defined, const Use& use) {
  for_each_run(
      size, [&](std::size_t a, std::size_t b) { return defined(a) == defined(b); },
      [&](std::size_t first, std::size_t count) {
        if (defined(first)) use(first, count);
      });
}

enum class Keep { kBoth, kLeast, kMost };

std::vector<Point> thinned(std::span<const Point> points, Keep keep) {
  if (points.size() == 1)
    return {{points[0].x - kHalfDash, points[0].y}, {points[0].x + kHalfDash, points[0].y}};
  const auto column = [&](std::size_t i) { return std::floor(points[i].x * kColumnsPerPixel); };
  std::vector<Point> kept;
  for_each_run(
      points.size(), [&](std::size_t a, std::size_t b) { return column(a) == column(b); },
      [&](std::size_t first, std::size_t count) {
        const auto [least, most] =
            std::ranges::minmax_element(points.subspan(first, count), {}, &Point::y);
        if (keep != Keep::kBoth || least == most) {
          kept.push_back(keep == Keep::kLeast ? *least : *most);
        } else {
          kept.insert(kept.end(), {*std::min(least, most), *std::max(least, most)});
        }
      });
  return kept;
}

std::string joined_up(std::span<const Point> points) {
  std::string data;
  for (const auto [x, y] : points)
    data += fmt::format("{}{:.1f} {:.1f}", data.empty() ? 'M' : 'L', x, y);
  return data;
}

}  // namespace

std::string line_outline(std::span<const Point> points) {
  std::string data;
  for_each_piece(
      points.size(), [&](std::size_t i) { return is_defined(points[i]); },
      [&](std::size_t first, std::size_t count) {
        data += joined_up(thinned(points.subspan(first, count), Keep::kBoth));
      });
  return data;
}

std::string band_outline(std::span<const Point> one, std::span<const Point> other) {
  std::string data;
  for_each_piece(
      one.size(), [&](std::size_t i) { return is_defined(one[i]) && is_defined(other[i]); },
      [&](std::size_t first, std::size_t count) {
        std::vector<Point> least;
        std::vector<Point> most;
        for (std::size_t i = first; i < first + count; ++i) {
          least.push_back({one[i].x, std::min(one[i].y, other[i].y)});
          most.push_back({one[i].x, std::max(one[i].y, other[i].y)});
        }
        std::vector<Point> around = thinned(least, Keep::kLeast);
        const std::vector<Point> back = thinned(most, Keep::kMost);
        around.insert(around.end(), back.rbegin(), back.rend());
        data += joined_up(around) + 'Z';
      });
  return data;
}

std::string box_outline(Point corner, Point opposite) {
  if (!is_defined(corner) || !is_defined(opposite)) return "";
  return fmt::format("M{0:.1f} {1:.1f}H{2:.1f}V{3:.1f}H{0:.1f}Z", corner.x, corner.y, opposite.x,
                     opposite.y);
}

}  // namespace shoal::report

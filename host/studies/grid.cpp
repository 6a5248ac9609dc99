#include "host/studies/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/ensemble/experiment.hpp"
#include "host/model/limits.hpp"
#include "host/options/spelling.hpp"
#include "host/reader/parser.hpp"

namespace shoal {
namespace {

/// Splits at the separator, except inside brackets.
std::vector<Place> split(const Place& place, char separator) {
  std::vector<Place> parts{place.with_text("")};
  int depth = 0;
  for (const char c : place.text) {
    if (c == '(') ++depth;
    if (c == ')') --depth;
    if (c == separator && depth == 0) {
      parts.push_back(place.with_text(""));
    } else {
      parts.back().text += c;
    }
  }
  return parts;
}

std::vector<double> parse_range(const Place& place, const std::vector<Place>& parts) {
  const bool logarithmic = parts.size() == 4 && parts[3].text == "log";
  if (parts.size() != 3 && !logarithmic)
    place.refuse("this is not a range",
                 "Write LO:HI:N or LO:HI:N:log, where N is the number of values.");
  const double low = parse_number(parts[0]);
  const double high = parse_number(parts[1]);
  const double count = parse_number(parts[2]);
  if (count != std::floor(count) || (count < 2 && low != high))
    place.refuse("a range's third number is how many values it has, not a step",
                 "Write LO:HI:N with a whole N of 2 or more, as in 0:1:11.");
  if (logarithmic && !(low > 0 && high > 0))
    place.refuse("a logarithmic range must lie above 0", "Raise its ends, or leave out ':log'.");

  std::vector<double> values(whole_number(count, 1, limits::kAxisValues, place));
  for (std::size_t i = 1; i + 1 < values.size(); ++i) {
    const auto k = static_cast<long double>(i);
    const long double last = count - 1;
    const long double value = logarithmic
                                  ? low * std::pow(static_cast<long double>(high) / low, k / last)
                                  : (low * (last - k) + high * k) / last;
    // Values are rounded so that a run at the printed value repeats the point, and 0 is not 1e-17.
    const bool zero = !logarithmic && std::abs(value) < 1e-15 * std::abs(high - low);
    values[i] = zero ? 0 : tidy_decimal(static_cast<double>(value));
  }
  values.front() = low;
  values.back() = high;
  return values;
}

}  // namespace

std::vector<double> parse_axis_values(const Place& place) {
  if (const std::vector<Place> range = split(place, ':'); range.size() > 1)
    return parse_range(place, range);
  std::vector<double> values;
  for (const Place& item : split(place, ',')) values.push_back(parse_number(item));
  return values;
}

Grid::Grid(const Model& model, std::vector<Axis> axes, const Overrides& fixed)
    : axes_(std::move(axes)) {
  const Place place = Place::of(option("vary"));
  if (axes_.empty())
    place.refuse("a scan needs something to vary",
                 {"Add, for example, {}.", option("vary", "r=0:1:11")});
  for (const Axis& axis : axes_) {
    check_settable(model, axis.name, option("vary"));
    if (fixed.contains(axis.name) || std::ranges::count(axes_, axis.name, &Axis::name) > 1)
      place.refuse(fmt::format("'{}' is given twice", excerpt(axis.name)),
                   {"Keep one {} or {} for it.", option("vary"), option("set")});
    if (axis.values.empty() || axis.values.size() > limits::kGridPoints / size_)
      place.refuse("the grid is empty or too large",
                   fmt::format("It may have up to {} points.", limits::kGridPoints));
    size_ *= axis.values.size();
  }
}

std::vector<std::string> Grid::names() const {
  std::vector<std::string> all(axes_.size());
  std::ranges::transform(axes_, all.begin(), &Axis::name);
  return all;
}

std::vector<double> Grid::coordinates(std::uint64_t point) const {
  std::vector<double> values(axes_.size());
  for (std::size_t i = axes_.size(); i-- > 0; point /= axes_[i].values.size())
    values[i] = axes_[i].values[point % axes_[i].values.size()];
  return values;
}

Overrides Grid::overrides(std::uint64_t point) const {
  Overrides named;
  for (std::size_t i = 0; const double value : coordinates(point)) named[axes_[i++].name] = value;
  return named;
}

}  // namespace shoal

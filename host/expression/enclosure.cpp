#include "host/expression/enclosure.hpp"

#include <numbers>

#include "host/expression/time_series.hpp"

namespace shoal {
namespace {

using std::numbers::pi;

Enclosure times(const Enclosure& a, const Enclosure& b) {
  // An infinite bound is never attained, so that 0 times it is 0.
  const auto product = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  return hull(product(a.low, b.low), product(a.low, b.high), product(a.high, b.low),
              product(a.high, b.high));
}

Enclosure reciprocal(const Enclosure& a) {
  if (a.low >= 0) return {1 / a.high, 1 / std::abs(a.low)};
  if (a.high <= 0) return {-1 / std::abs(a.high), 1 / a.low};
  return {};
}

Enclosure power(Enclosure base, const Enclosure& exponent) {
  const bool whole = is_point(exponent) && exponent.low == std::round(exponent.low);
  if (whole && std::fmod(exponent.low, 2) == 0) base = magnitude(base);
  if (base.low < 0 && (!whole || (exponent.low <= 0 && base.high >= 0))) return {};
  return hull(std::pow(base.low, exponent.low), std::pow(base.low, exponent.high),
              std::pow(base.high, exponent.low), std::pow(base.high, exponent.high));
}

/// Whether the range holds `first` plus a whole number of periods.
bool holds_one_of(const Enclosure& a, double first, double period) {
  return std::ceil((a.low - first) / period) <= (a.high - first) / period;
}

Enclosure wave(Op op, const Enclosure& a) {
  const double crest = op == Op::kSin ? pi / 2 : 0;
  Enclosure range = hull(compute(op, a.low, 0, 0), compute(op, a.high, 0, 0));
  if (holds_one_of(a, crest, 2 * pi)) range.high = 1;
  if (holds_one_of(a, crest + pi, 2 * pi)) range.low = -1;
  return {std::max(range.low, -1.0), std::min(range.high, 1.0)};
}

Enclosure remainder(const Enclosure& a, const Enclosure& b) {
  const Enclosure quotient = times(a, reciprocal(b));
  const double whole = std::floor(quotient.low);
  if (!quotient.is_finite() || whole != std::floor(quotient.high)) return hull(0.0, b.low, b.high);
  const Enclosure taken = times(b, {whole, whole});
  return hull(a.low - taken.high, a.high - taken.low);
}

Enclosure measured(const TimeSeries& series, const Enclosure& time) {
  Enclosure range = hull(series.at(time.low), series.at(time.high));
  for (auto row = std::ranges::upper_bound(series.times, time.low);
       row != series.times.end() && *row < time.high; ++row)
    range = hull(range.low, range.high, series.values[row - series.times.begin()]);
  return range;
}

}  // namespace

std::optional<bool> compare(Op op, const Enclosure& a, const Enclosure& b) {
  if (op == Op::kEqual) {
    if (a.high < b.low || b.high < a.low) return false;
    return is_point(a) && is_point(b) ? std::optional(true) : std::nullopt;
  }
  if (compute(op, a.high, b.low, 0) != 0) return true;
  if (compute(op, a.low, b.high, 0) == 0) return false;
  return std::nullopt;
}

Enclosure enclose(const Expr& node, const std::array<Enclosure, 3>& arguments) {
  // Clang 14 cannot capture structured bindings.
  const Enclosure& a = arguments[0];
  const Enclosure& b = arguments[1];
  const Enclosure& c = arguments[2];
  const Op op = node.op();
  const auto at_ends = [&] {
    return hull(compute(op, a.low, b.low, 0), compute(op, a.high, b.high, 0));
  };
  if (op == Op::kLookUp) return b.is_finite() ? measured(node[0].series(), b) : Enclosure{};
  if (std::ranges::all_of(arguments, is_point)) return hull(compute(op, a.low, b.low, c.low));
  switch (op) {
    case Op::kLess:
    case Op::kLessEqual:
    case Op::kEqual:
      if (const auto outcome = compare(op, a, b)) return hull(*outcome ? 1.0 : 0.0);
      return {0, 1};
    case Op::kAnd:
    case Op::kOr:
    case Op::kNot: return {0, 1};
    case Op::kSubtract: return hull(a.low - b.high, a.high - b.low);
    case Op::kMultiply: return node[0] == node[1] ? times(magnitude(a), magnitude(a)) : times(a, b);
    case Op::kDivide: return times(a, reciprocal(b));
    case Op::kPower: return power(a, b);
    case Op::kAbs: return magnitude(a);
    case Op::kIf:
      if (is_point(a)) return a.low != 0 ? b : c;
      return hull(b.low, b.high, c.low, c.high);
    case Op::kMod: return remainder(a, b);
    case Op::kSin:
    case Op::kCos: return wave(op, a);
    case Op::kTan: return holds_one_of(a, pi / 2, pi) ? Enclosure{} : at_ends();
    case Op::kCosh: return hull(std::cosh(magnitude(a).low), std::cosh(magnitude(a).high));
    // These operations are monotonic, in the same direction for all their arguments.
    case Op::kAdd:
    case Op::kNegate:
    case Op::kMin:
    case Op::kMax:
    case Op::kFloor:
    case Op::kExp:
    case Op::kExpm1:
    case Op::kLog:
    case Op::kLog1p:
    case Op::kSqrt:
    case Op::kAsin:
    case Op::kAcos:
    case Op::kAtan:
    case Op::kSinh:
    case Op::kTanh:
    case Op::kErf: return at_ends();
    default: return {};
  }
}

}  // namespace shoal

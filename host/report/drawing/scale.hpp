#pragma once

#include <span>
#include <string>
#include <vector>

namespace shoal::report {

struct Tick {
  double value;
  std::string text;      ///< Empty for a minor tick.
  std::string exponent;  ///< Set above the line, after the text.
};

enum class Spacing { kLinear, kLogarithmic };

/// Logarithmic if no value is negative, the values span two decades, and a linear axis would crowd
/// many of them near zero.
Spacing spacing_of_data(std::span<const double> values);

/// The spacing in which the rising values of a scan's axis lie more evenly.
Spacing spacing_of_grid(std::span<const double> values);

/// An axis: where values lie along it, and its ticks.
class Scale {
 public:
  /// Spans the values from least to greatest, ignoring those that it cannot show. If all are equal,
  /// room is added on both sides.
  Scale(std::string label, std::span<const double> values, Spacing spacing = Spacing::kLinear);

  /// The names stand at 0, 1, 2 and so on, and are read from the top down.
  static Scale of_names(const std::vector<std::string>& names);

  /// A copy with `share` of its length added at each end. With `keep_zero`, a low end of 0 stays.
  Scale padded(double share = 0.04, bool keep_zero = true) const;

  /// A value's position, from 0 at the low end to 1 at the high one. Values beyond an end are
  /// clamped to it, and NaN gives NaN.
  double position(double value) const;
  double value_at(double position) const;

  std::vector<Tick> ticks() const;
  const std::string& label() const { return label_; }
  bool is_logarithmic() const { return spacing_ == Spacing::kLogarithmic; }

 private:
  std::string label_;
  Spacing spacing_;
  // The ends, as decimal logarithms on a logarithmic scale. A long double holds the difference of
  // any two doubles.
  long double low_ = 0;
  long double high_ = 1;
  std::vector<Tick> names_;
};

}  // namespace shoal::report

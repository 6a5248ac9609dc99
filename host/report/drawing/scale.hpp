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

/// Logarithmic if no value is negative, they span two decades, and a linear axis would press many
/// of them against zero.
Spacing spacing_of_data(std::span<const double> values);

/// The spacing in which the rising values of a scan's axis lie more evenly.
Spacing spacing_of_grid(std::span<const double> values);

/// An axis: where values lie along it, and its ticks.
class Scale {
 public:
  /// From the least of the values to the greatest, ignoring those that it cannot show. A constant
  /// gets room on both sides.
  Scale(std::string label, std::span<const double> values, Spacing spacing = Spacing::kLinear);

  /// The names stand at 0, 1, 2 and so on, and are read from the top down.
  static Scale of_names(const std::vector<std::string>& names);

  /// With that share of its length added at each end. An end at zero stays if `keep_zero`.
  Scale padded(double share = 0.04, bool keep_zero = true) const;

  /// From 0 at the low end to 1 at the high one. Values beyond an end lie on it, and NaN stays.
  double position(double value) const;
  double value_at(double position) const;

  std::vector<Tick> ticks() const;
  const std::string& label() const { return label_; }
  bool is_logarithmic() const { return spacing_ == Spacing::kLogarithmic; }

 private:
  std::string label_;
  Spacing spacing_;
  // Decimal logarithms on a logarithmic scale. The wide type holds the difference of any doubles.
  long double low_ = 0;
  long double high_ = 1;
  std::vector<Tick> names_;
};

}  // namespace shoal::report

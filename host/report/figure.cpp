#include "host/report/figure.hpp"

#include <algorithm>
#include <numeric>

namespace shoal::report {
namespace {

constexpr double kSmallProbability = 0.01;
constexpr double kRowHeight = 22;

}  // namespace

std::vector<double> spread_out(std::span<const double> values, std::size_t most) {
  std::vector<double> some(std::min(values.size(), most));
  for (std::size_t k = 0; k < some.size(); ++k)
    some[k] = values[k == 0 ? 0 : k * (values.size() - 1) / (some.size() - 1)];
  return some;
}

Chart chart_of_rows(Scale x, const std::vector<std::string>& names) {
  return {std::move(x), Scale::of_names(names), kRowHeight * static_cast<double>(names.size() + 2)};
}

std::vector<double> row_numbers(std::size_t count) {
  std::vector<double> rows(count);
  std::iota(rows.begin(), rows.end(), 0.0);
  return rows;
}

Scale data_scale(std::string label, std::span<const double> values) {
  return Scale(std::move(label), values, spacing_of_data(values)).padded();
}

Scale probability_scale(std::string label, std::span<const double> probabilities,
                        std::span<const double> bounds) {
  double largest = 0;
  for (const double probability : probabilities) largest = std::max(largest, probability);
  std::vector<double> shown(probabilities.begin(), probabilities.end());
  append(shown, bounds);
  if (largest > 0 && largest < kSmallProbability) {
    shown.push_back(largest / 10);
    return {std::move(label), shown, Spacing::kLogarithmic};
  }
  shown.push_back(0);
  if (largest > 0.5 || largest == 0) shown.push_back(1);
  return {std::move(label), shown};
}

std::string scale_remark(const Scale& scale, std::span<const double> values) {
  if (!scale.is_logarithmic()) return "";
  return std::ranges::count(values, 0.0) > 0 ? " The scale is logarithmic, with 0 at its low end."
                                             : " The scale is logarithmic.";
}

}  // namespace shoal::report

#include "host/report/drawing/scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "host/report/markup.hpp"

namespace shoal::report {
namespace {

constexpr long double kLargest = std::numeric_limits<double>::max();
/// A narrower range, relative to its size, is rounding and is drawn as a constant.
constexpr long double kNarrowestRange = 1e-9L;
/// Ticks that miss an end by this share of a step still count.
constexpr long double kSlack = 1e-6L;
constexpr std::size_t kLongestName = 28;

int decade_of(long double value) {
  return static_cast<int>(std::floor(std::log10(value) + 1e-12L));
}

long double power_of_ten(long double exponent) { return std::pow(10.0L, exponent); }

std::string with_minus_sign(std::string number) {
  return number.starts_with('-') ? number.replace(0, 1, "−") : number;
}

/// The least of 1, 2 and 5 times a power of ten that cuts the length into at most that many parts.
long double round_step(long double length, int parts) {
  const long double least = length / parts;
  const long double unit = power_of_ten(decade_of(least));
  for (const int factor : {1, 2, 5})
    if (factor * unit >= least * (1 - kSlack)) return factor * unit;
  return 10 * unit;
}

std::vector<long double> multiples_between(long double low, long double high, long double step) {
  std::vector<long double> multiples;
  const long long last = std::llround(std::floor(high / step + kSlack));
  for (long long k = std::llround(std::ceil(low / step - kSlack)); k <= last; ++k)
    multiples.push_back(static_cast<long double>(k) * step);
  return multiples;
}

std::vector<Tick> even_ticks(long double low, long double high) {
  const int decade = decade_of(std::max(std::abs(low), std::abs(high)));
  const int exponent = decade < -3 || decade > 5 ? decade : 0;
  const bool long_labels = exponent != 0 || decade - decade_of(high - low) > 3;
  const long double step = round_step(high - low, long_labels ? 5 : 8);
  const int decimals = std::max(0, exponent - decade_of(step));

  std::vector<Tick> ticks;
  for (const long double value : multiples_between(low, high, step)) {
    const auto mantissa = static_cast<double>(value / power_of_ten(exponent));
    Tick& tick = ticks.emplace_back(static_cast<double>(value), "0");
    if (value == 0) continue;
    tick.text = with_minus_sign(fmt::format("{:.{}f}", mantissa, decimals));
    if (exponent == 0) continue;
    tick.text += "×10";
    tick.exponent = with_minus_sign(std::to_string(exponent));
  }
  return ticks;
}

Tick decade_tick(int factor, int exponent, bool as_decimal) {
  const auto value = static_cast<double>(factor * power_of_ten(exponent));
  if (as_decimal) return {value, fmt::format("{:g}", value)};
  return {value, factor == 1 ? "10" : fmt::format("{}×10", factor),
          with_minus_sign(std::to_string(exponent))};
}

/// `low` and `high` are decimal logarithms.
std::vector<Tick> logarithmic_ticks(long double low, long double high) {
  const long double decades = high - low;
  if (decades < 1) return even_ticks(power_of_ten(low), power_of_ten(high));
  const bool as_decimal = low > -4 && high < 5;
  std::vector<Tick> ticks;
  if (decades > 8) {
    for (const long double exponent : multiples_between(low, high, round_step(decades, 7)))
      ticks.push_back(decade_tick(1, static_cast<int>(std::lround(exponent)), false));
    return ticks;
  }
  for (auto exponent = static_cast<int>(std::floor(low)); exponent <= high + kSlack; ++exponent) {
    for (int factor = 1; factor < 10; ++factor) {
      const long double place = exponent + std::log10(static_cast<long double>(factor));
      if (place < low - kSlack || place > high + kSlack) continue;
      const Tick tick = decade_tick(factor, exponent, as_decimal);
      const bool named = factor == 1 || (decades < 2.1 && (factor == 2 || factor == 5));
      ticks.push_back(named ? tick : Tick{tick.value});
    }
  }
  return ticks;
}

}  // namespace

Spacing spacing_of_data(std::span<const double> values) {
  std::vector<double> positive;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    if (value < 0) return Spacing::kLinear;
    if (value > 0) positive.push_back(value);
  }
  if (positive.empty()) return Spacing::kLinear;
  const auto [least, most] = std::ranges::minmax(positive);
  const auto share_below = [&positive](double level) {
    return static_cast<double>(
               std::ranges::count_if(positive, [&](double v) { return v < level; })) /
           static_cast<double>(positive.size());
  };
  const bool pressed = share_below(most / 100) >= 0.25 || share_below(most / 10) >= 0.5;
  return most / least > 100 && pressed ? Spacing::kLogarithmic : Spacing::kLinear;
}

Spacing spacing_of_grid(std::span<const double> values) {
  if (values.size() < 3 || values.front() <= 0) return Spacing::kLinear;
  const std::size_t middle = values.size() / 2;
  const auto unevenness = [&](Spacing spacing) {
    return std::abs(Scale("", values, spacing).position(values[middle]) -
                    static_cast<double>(middle) / static_cast<double>(values.size() - 1));
  };
  return unevenness(Spacing::kLogarithmic) + 0.05 < unevenness(Spacing::kLinear)
             ? Spacing::kLogarithmic
             : Spacing::kLinear;
}

Scale::Scale(std::string label, std::span<const double> values, Spacing spacing)
    : label_(std::move(label)), spacing_(spacing) {
  double least = std::numeric_limits<double>::infinity();
  double most = -least;
  for (const double value : values) {
    if (!std::isfinite(value) || (is_logarithmic() && value <= 0)) continue;
    least = std::min(least, value);
    most = std::max(most, value);
  }
  if (least > most) return;
  low_ = least;
  high_ = most;
  if (high_ - low_ <= kNarrowestRange * std::abs(high_)) {
    const long double room = most == 0 ? 1 : std::abs(high_) / 10;
    low_ = std::max(low_ - room, -kLargest);
    high_ = std::min(high_ + room, kLargest);
  }
  if (is_logarithmic()) {
    low_ = std::log10(low_);
    high_ = std::log10(high_);
  }
}

Scale Scale::of_names(const std::vector<std::string>& names) {
  Scale scale("", {});
  scale.low_ = static_cast<long double>(names.size()) - 0.5L;
  scale.high_ = -0.5L;
  for (const std::string& name : names)
    scale.names_.push_back(
        {static_cast<double>(scale.names_.size()), shortened(name, kLongestName)});
  return scale;
}

Scale Scale::padded(double share, bool keep_zero) const {
  const long double room = share * (high_ - low_);
  const long double limit = is_logarithmic() ? std::log10(kLargest) : kLargest;
  Scale wider = *this;
  if (!keep_zero || is_logarithmic() || low_ != 0) wider.low_ = std::max(low_ - room, -kLargest);
  wider.high_ = std::min(high_ + room, limit);
  return wider;
}

double Scale::position(double value) const {
  if (std::isnan(value)) return value;
  const long double place = is_logarithmic() ? std::log10(std::max(value, 0.0)) : value;
  return static_cast<double>(std::clamp((place - low_) / (high_ - low_), 0.0L, 1.0L));
}

double Scale::value_at(double position) const {
  const long double place = low_ + position * (high_ - low_);
  return static_cast<double>(
      std::clamp(is_logarithmic() ? power_of_ten(place) : place, -kLargest, kLargest));
}

std::vector<Tick> Scale::ticks() const {
  if (!names_.empty()) return names_;
  std::vector<Tick> all =
      is_logarithmic() ? logarithmic_ticks(low_, high_) : even_ticks(low_, high_);
  // Padding may extend below the smallest positive double, where ticks underflow to 0.
  if (is_logarithmic()) std::erase_if(all, [](const Tick& tick) { return tick.value == 0; });
  return all;
}

}  // namespace shoal::report

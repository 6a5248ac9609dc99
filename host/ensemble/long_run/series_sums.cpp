#include "host/ensemble/long_run/series_sums.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "analysis/numerics/fourier.hpp"

namespace shoal {
namespace {

constexpr std::size_t kGroups = 64;
constexpr int kDensityBins = 100;

/// Hann's window, at a place from 0 to 1.
double hann(double place) { return 1 - std::cos(2 * std::numbers::pi * place); }

/// Its mean against a straight line is that line's rise, and against a fast cycle it is 0.
double trend_weight(double place) {
  return -8 * std::numbers::pi / 3 * hann(place) * std::sin(2 * std::numbers::pi * place);
}

/// Bins that hold all but the remotest values of a sorted sample. They hold whole numbers in their
/// middles if all values are whole, and are equal in the logarithm if the values span three
/// decades.
std::vector<double> density_edges(std::span<const double> sample) {
  const std::size_t remote = sample.size() / 20'000;
  const double low = sample[remote];
  const double high = sample[sample.size() - 1 - remote];
  std::vector<double> edges;
  if (std::ranges::all_of(sample, [](double x) { return x == std::round(x); }) && high < 1e15) {
    const double width = std::ceil((high - low + 1) / (2 * kDensityBins));
    for (edges = {low - 0.5}; edges.back() < high;) edges.push_back(edges.back() + width);
    return edges;
  }
  if (!(high - low > 1e-9 * std::abs(high))) return {};
  const bool is_logarithmic = low > 0 && high > 1000 * low;
  for (int k = 0; k <= kDensityBins; ++k) {
    const double share = static_cast<double>(k) / kDensityBins;
    edges.push_back(is_logarithmic ? low * std::pow(high / low, share)
                                   : std::lerp(low, high, share));
  }
  edges.back() = high;
  return edges;
}

}  // namespace

void SeriesSums::add(std::span<const std::vector<double>> saves) {
  const std::size_t length = sampling_.segment;
  paths_ = saves.front().size();
  buffer_.resize(paths_ * length);
  while (!saves.empty() && taken_ < sampling_.samples()) {
    const std::size_t first = taken_ % length;
    const std::size_t count = std::min(saves.size(), length - first);
    for (std::size_t path = 0; path < paths_; ++path)
      for (std::size_t k = 0; k < count; ++k) buffer_[path * length + first + k] = saves[k][path];
    saves = saves.subspan(count);
    taken_ += count;
    if (taken_ % length == 0) reduce_segment();
  }
}

void SeriesSums::calibrate() {
  // A prime stride does not keep falling in the same season.
  const std::size_t stride = buffer_.size() > 1'000'000 ? 13 : 1;
  std::vector<double> sample;
  for (std::size_t i = 0; i < buffer_.size(); i += stride) sample.push_back(buffer_[i]);
  std::ranges::sort(sample);
  edges_ = density_edges(sample);
  centre_ = sample.front() == sample.back()
                ? sample.front()
                : std::reduce(buffer_.begin(), buffer_.end()) / static_cast<double>(buffer_.size());
  const std::size_t size = std::bit_ceil(sampling_.segment);
  groups_.assign(std::min(kGroups, paths_),
                 {.bins = std::vector<double>(edges_.empty() ? 0 : edges_.size() - 1),
                  .power = std::vector<double>(size + 1),
                  .tapered_power = std::vector<double>(size / 2 + 1)});
}

void SeriesSums::count(double value, Group& group) const {
  if (edges_.empty() || value < edges_.front() || value > edges_.back()) return;
  ++group.bins[std::upper_bound(edges_.begin() + 1, edges_.end() - 1, value) - edges_.begin() - 1];
}

void SeriesSums::reduce_segment() {
  is_finite_ =
      is_finite_ && std::ranges::all_of(buffer_, [](double x) { return std::isfinite(x); });
  if (!is_finite_) return;
  if (groups_.empty()) calibrate();
  const std::size_t length = sampling_.segment;
  std::vector<double> taper(length);
  std::vector<double> slope(length);
  for (std::size_t k = 0; k < length; ++k) {
    taper[k] = hann((static_cast<double>(k) + 0.5) / static_cast<double>(length));
    slope[k] = trend_weight((static_cast<double>(taken_ - length + k) + 0.5) /
                            static_cast<double>(sampling_.samples()));
  }

  const std::size_t threads = thread_pool_->count();
  thread_pool_->for_each(threads, [&](std::size_t thread) {
    Fourier padded(2 * std::bit_ceil(length));
    Fourier plain(std::bit_ceil(length));
    for (std::size_t path = 0; path < paths_; ++path) {
      if (path % kGroups % threads != thread) continue;
      Group& group = groups_[path % kGroups];
      const std::span values = std::span(buffer_).subspan(path * length, length);
      for (std::size_t k = 0; k < length; ++k) {
        count(values[k], group);
        const double x = values[k] -= centre_;
        group.sum += x;
        group.trend += slope[k] * x;
        group.trend_of_squares += slope[k] * x * x;
      }
      padded.add_power(values, group.power);
      std::ranges::transform(values, taper, values.begin(), std::multiplies());
      plain.add_power(values, group.tapered_power);
      ++group.segments;
    }
  });
}

/// The mean of some sums for each sample, with the standard error from their spread among groups.
template <class Values>
LongRun::Curve SeriesSums::mean_over_groups(const Values& values_of) const {
  const auto length = static_cast<double>(sampling_.segment);
  const auto groups = static_cast<double>(groups_.size());
  std::vector<std::vector<double>> sums;
  double samples = 0;
  for (const Group& group : groups_) {
    sums.push_back(values_of(group));
    samples += group.segments * length;
  }
  LongRun::Curve curve;
  for (std::size_t k = 0; k < sums.front().size(); ++k) {
    double mean = 0;
    for (const std::vector<double>& own : sums) mean += own[k] / samples;
    double squares = 0;
    for (std::size_t g = 0; g < sums.size(); ++g)
      squares += std::pow((sums[g][k] - mean * groups_[g].segments * length) / samples, 2);
    curve.value.push_back(mean);
    curve.standard_error.push_back(groups > 1 ? std::sqrt(squares * groups / (groups - 1)) : NAN);
  }
  return curve;
}

SeriesSums::Trend SeriesSums::trend(double Group::* sum) const {
  const auto curve = mean_over_groups([&](const Group& group) { return std::vector{group.*sum}; });
  return {curve.value[0], curve.standard_error[0]};
}

void SeriesSums::estimate(LongRun& found) const {
  const std::size_t length = sampling_.segment;
  const std::size_t size = std::bit_ceil(length);
  const auto [offset, offset_error] = trend(&Group::sum);
  found.mean = centre_ + offset;
  found.mean_se = offset_error;

  found.density = mean_over_groups([&](Group group) {
    for (std::size_t k = 0; k < group.bins.size(); ++k) group.bins[k] /= edges_[k + 1] - edges_[k];
    return group.bins;
  });
  found.density.at = edges_;

  Fourier padded(2 * size);
  const auto covariances = [&, bias = offset * offset](const Group& group) {
    std::vector<double> sums = padded.lagged_products(group.power);
    sums.resize(length / 2 + 1);
    for (std::size_t lag = 0; lag < sums.size(); ++lag)
      sums[lag] = (sums[lag] / static_cast<double>(length - lag) - bias * group.segments) *
                  static_cast<double>(length);
    return sums;
  };
  std::vector<double> correlations = mean_over_groups(covariances).value;
  found.variance = correlations.front();
  for (double& value : correlations) value /= found.variance;
  // The error of a ratio is that of its numerator less the ratio times its denominator.
  found.autocorrelation = mean_over_groups([&](const Group& group) {
    std::vector<double> sums = covariances(group);
    for (std::size_t lag = sums.size(); lag-- > 0;)
      sums[lag] = (sums[lag] - correlations[lag] * sums[0]) / found.variance;
    return sums;
  });
  found.autocorrelation.value = correlations;
  for (std::size_t lag = 0; lag < correlations.size(); ++lag)
    found.autocorrelation.at.push_back(static_cast<double>(lag) * sampling_.interval);

  constexpr double kMeanSquareOfHann = 1.5;
  found.spectrum = mean_over_groups([&](const Group& group) {
    std::vector<double> sums(group.tapered_power.begin() + 1, group.tapered_power.end());
    for (double& sum : sums) sum *= 2 * sampling_.interval / kMeanSquareOfHann;
    return sums;
  });
  for (std::size_t k = 1; k <= size / 2; ++k)
    found.spectrum.at.push_back(static_cast<double>(k) / static_cast<double>(size) /
                                sampling_.interval);
}

}  // namespace shoal

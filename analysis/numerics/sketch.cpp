#include "analysis/numerics/sketch.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "analysis/numerics/order_statistics.hpp"
#include "kernels/reduce/cpu_reduction.hpp"

namespace shoal {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Near each level, every fifth value of a sample of 4,096 is an edge, out to four standard errors.
/// A bin there holds 0.0012 of the ensemble on average, and over 0.005 once in 100,000 times.
constexpr double kDenseSpacing = 5;
constexpr double kStandardErrors = 4;
constexpr int kCoarseBins = 48;
constexpr int kHistogramBins = 50;

}  // namespace

Sketch::Sketch(std::vector<double> edges) : edges_(std::move(edges)) {
  std::ranges::sort(edges_);
  edges_.erase(std::ranges::unique(edges_).begin(), edges_.end());
  std::erase(edges_, kInfinity);
  counts_.resize(2 * edges_.size() + 2);
}

Sketch Sketch::for_quantiles(std::span<const double> sample, std::size_t population,
                             std::span<const double> levels, bool complete) {
  std::vector<std::size_t> ranks;
  const auto add_edge = [&](double rank) {
    if (rank >= 0) ranks.push_back(static_cast<std::size_t>(rank));
  };
  const double last = static_cast<double>(population) - 1;
  for (const double level : levels) {
    add_edge(std::floor(level * last));
    if (complete) {
      add_edge(std::floor(level * last) + 1);
      continue;
    }
    const double reach = kStandardErrors * std::sqrt(last * level * (1 - level));
    for (int k = 1; k * kDenseSpacing <= reach; ++k) {
      add_edge(level * last - k * kDenseSpacing);
      add_edge(level * last + k * kDenseSpacing);
    }
  }
  for (int k = 0; !complete && k <= kCoarseBins; ++k) add_edge(last * k / kCoarseBins);

  Sketch sketch;
  sketch.edges_.reserve(ranks.size());
  sketch.counts_.reserve(2 * ranks.size() + 2);
  std::size_t counted = 0;
  for (const auto& [value, below, ties] : order_statistics(sample, std::move(ranks))) {
    if (value == kInfinity) break;
    sketch.edges_.push_back(value);
    sketch.counts_.insert(sketch.counts_.end(), {below - counted, ties});
    counted = below + ties;
  }
  const auto [below_infinity, infinite] = kernels::count_numbers(sample);
  sketch.counts_.insert(sketch.counts_.end(), {below_infinity - counted, infinite});
  return sketch;
}

Sketch Sketch::for_histogram(std::span<const double> sample) {
  double low = kInfinity;
  double high = -kInfinity;
  for (const double value : sample) {
    if (!std::isfinite(value)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  const bool logarithmic = low > 0 && high > 1000 * low;
  std::vector<double> edges;
  if (low <= high) edges = {low, high};
  for (int k = 1; low <= high && k < kHistogramBins; ++k) {
    const double share = static_cast<double>(k) / kHistogramBins;
    edges.push_back(logarithmic ? std::exp(std::lerp(std::log(low), std::log(high), share))
                                : std::lerp(low, high, share));
  }
  Sketch sketch(std::move(edges));
  std::array<kernels::U64, kernels::kBins> counts{};
  kernels::count_into_bins(sample, sketch.binning(0).edges, counts.data());
  sketch.add(counts);
  return sketch;
}

kernels::Binning Sketch::binning(std::uint64_t row) const {
  kernels::Binning wanted{row};
  std::fill(std::ranges::copy(edges_, wanted.edges).out, std::end(wanted.edges), kInfinity);
  return wanted;
}

void Sketch::add(std::span<const unsigned long long> counts) {
  for (std::size_t bin = 0; bin < counts_.size(); ++bin) counts_[bin] += counts[bin];
}

std::uint64_t Sketch::total() const { return std::reduce(counts_.begin(), counts_.end()); }

double Sketch::order_statistic(std::uint64_t rank, double min, double max) const {
  for (std::size_t bin = 0; bin + 1 < counts_.size(); rank -= counts_[bin++]) {
    if (rank >= counts_[bin]) continue;
    const std::size_t next = bin / 2;
    if (bin % 2 == 1) return edges_[next];
    return std::lerp(next == 0 ? min : edges_[next - 1], next == edges_.size() ? max : edges_[next],
                     static_cast<double>(rank + 1) / static_cast<double>(counts_[bin] + 1));
  }
  return kInfinity;
}

double Sketch::quantile(double level, double min, double max) const {
  const double position = level * (static_cast<double>(total()) - 1);
  const double below = std::floor(position);
  const double low = order_statistic(static_cast<std::uint64_t>(below), min, max);
  if (position == below) return low;
  return std::lerp(low, order_statistic(static_cast<std::uint64_t>(below) + 1, min, max),
                   position - below);
}

Histogram Sketch::histogram(double min, double max) const {
  if (edges_.empty()) return {};
  Histogram result;
  // Values beyond the sample's range get a bin at that end.
  if (counts_.front() > 0) result = {{min}, {counts_.front()}};
  for (std::size_t k = 0; k < edges_.size(); ++k) {
    result.edges.push_back(edges_[k]);
    result.counts.push_back(counts_[2 * k + 1] + counts_[2 * k + 2]);
  }
  result.counts.back() += counts_.back();
  if (max > edges_.back() || result.counts.size() == 1) {
    result.edges.push_back(max);
  } else {
    result.counts.end()[-2] += result.counts.back();
    result.counts.pop_back();
  }
  return result;
}

}  // namespace shoal

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>

#include "analysis/numerics/order_statistics.hpp"
#include "kernels/reduce/cpu_reduction.hpp"

// Guide tables and selection, against sorting, on samples that suit no division into cells.

namespace shoal::kernels {
namespace {

std::vector<std::vector<double>> awkward_samples() {
  const std::vector<std::function<double(double)>> shapes{
      [](double z) { return z; },
      [](double z) { return 1e9 + 1e-6 * z; },
      [](double z) { return std::exp(200 * z); },
      [](double z) { return -std::exp(9 * z); },
      [](double z) { return z < 0 ? 0 : std::exp(-90 * z); },
      [](double z) { return std::min(std::floor(2 * z), 1.0); },
      [](double z) { return z * 0; },
      [](double z) { return z * 5e307; },
      [](double z) { return z * 1e-320; },
      [](double z) { return z < 0 ? -kInfinity : kInfinity; },
      [](double z) { return z < -1 ? -kNotANumber : z / std::floor(std::abs(z - 1) + 0.5); },
      [](double) { return kNotANumber; }};
  std::mt19937 generator(1);
  std::normal_distribution<double> normal;
  std::vector<std::vector<double>> samples;
  for (const auto& shape : shapes)
    for (const std::size_t size : {1, 5, 3001})
      std::ranges::generate(samples.emplace_back(size), [&] { return shape(normal(generator)); });
  return samples;
}

std::vector<double> sorted_numbers(std::vector<double> sample) {
  std::erase_if(sample, [](double x) { return std::isnan(x); });
  std::ranges::sort(sample);
  return sample;
}

TEST(Binning, CountsAsASearchWould) {
  for (const std::vector<double>& sample : awkward_samples()) {
    for (const int wanted : {0, 1, 3, int{kEdges} - 1}) {
      const auto first = sample.begin();
      std::vector<double> edges =
          sorted_numbers({first, first + std::ssize(sample) * wanted / 3001});
      edges.erase(std::ranges::unique(edges).begin(), edges.end());
      edges.resize(kEdges, kInfinity);
      std::vector<U64> expected(kBins);
      for (const double value : sorted_numbers(sample)) {
        const auto edge = std::ranges::lower_bound(edges, value);
        ++expected[2 * (edge - edges.begin()) + (*edge == value ? 1 : 0)];
      }
      std::vector<U64> counts(kBins);
      count_into_bins(sample, edges.data(), counts.data());
      EXPECT_EQ(counts, expected) << wanted << " edges for a sample with " << sample.back();
    }
  }
}

TEST(OrderStatistics, AreThoseOfTheSortedSample) {
  const std::vector<std::size_t> ranks{3000, 0, 1, 4, 150, 151, 151, 1500, 2400, 9999};
  for (const std::vector<double>& sample : awkward_samples()) {
    const std::vector<double> sorted = sorted_numbers(sample);
    std::set<std::tuple<double, std::size_t, std::size_t>> expected;
    for (const std::size_t rank : ranks) {
      if (rank >= sorted.size()) continue;
      const auto ties = std::ranges::equal_range(sorted, sorted[rank]);
      expected.emplace(sorted[rank], ties.begin() - sorted.begin(), ties.size());
    }
    std::vector<std::tuple<double, std::size_t, std::size_t>> found;
    for (const auto& [value, below, ties] : order_statistics(sample, ranks))
      found.emplace_back(value, below, ties);
    EXPECT_THAT(found, ::testing::ElementsAreArray(expected));
  }
}

}  // namespace
}  // namespace shoal::kernels

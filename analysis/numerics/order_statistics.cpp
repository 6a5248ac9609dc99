#include "analysis/numerics/order_statistics.hpp"

#include <boost/sort/pdqsort/pdqsort.hpp>

#include <algorithm>
#include <array>
#include <cstdint>

#include "kernels/reduce/cells.hpp"

namespace shoal {

std::vector<OrderStatistic> order_statistics(std::span<const double> sample,
                                             std::vector<std::size_t> ranks) {
  using kernels::Cells;
  constexpr Cells::Index kCells = 512;
  std::vector<Cells::Index> cells(sample.size());
  Cells::covering(sample, kCells).find(sample, cells.data());
  std::array<std::uint32_t, kCells + 1> sizes{};
  for (const Cells::Index cell : cells) ++sizes[cell];
  std::ranges::sort(ranks);
  ranks.erase(std::ranges::lower_bound(ranks, sample.size() - sizes.back()), ranks.end());

  // Each rank's place among the values of the wanted cells.
  std::vector<std::size_t> places;
  places.reserve(ranks.size());
  std::array<std::uint8_t, kCells + 1> is_wanted{};
  std::size_t passed = 0;
  std::size_t wanted = 0;
  for (std::size_t cell = 0; const std::size_t rank : ranks) {
    while (passed + sizes[cell] <= rank) passed += sizes[cell++];
    if (is_wanted[cell] == 0) wanted += sizes[cell];
    is_wanted[cell] = 1;
    places.push_back(wanted - sizes[cell] + (rank - passed));
  }

  std::vector<double> near(wanted + 1);
  for (std::size_t i = 0, next = 0; i < sample.size(); next += is_wanted[cells[i++]])
    near[next] = sample[i];
  near.pop_back();
  boost::sort::pdqsort_branchless(near.begin(), near.end());

  std::vector<OrderStatistic> found;
  found.reserve(ranks.size());
  for (std::size_t k = 0; k < ranks.size(); ++k) {
    const double value = near[places[k]];
    if (!found.empty() && found.back().value == value) continue;
    const auto ties = std::ranges::equal_range(near, value);
    found.push_back({value, ranks[k] - places[k] + (ties.begin() - near.begin()), ties.size()});
  }
  return found;
}

}  // namespace shoal

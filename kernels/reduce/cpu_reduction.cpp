#include "kernels/reduce/cpu_reduction.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/reduce/strands.hpp"

namespace shoal::kernels {
namespace {

struct alignas(64) Row : std::array<double, kChunkPaths> {};

SHOAL_INLINE double total(const Strands& strands) {
  double sum = 0;
  for (const double strand : strands) sum += strand;
  return sum;
}

/// The moments of the `count` values whose paths pass the test. `keep` is given each path's
/// deviation from the mean, in the moments' unit, or 0 if the path is left out.
template <class Test, class Keep>
SHOAL_INLINE Moments moments_where(const double* values, U32 paths, U64 count, const Test& passes,
                                   const Keep& keep) {
  Strands low;
  Strands high;
  Strands sum{};
  low.fill(kInfinity);
  high.fill(-kInfinity);
  in_strands(paths, [&](std::size_t s, std::size_t i) {
    const double x = values[i];
    const double ordered = passes(i) ? x : kNotANumber;
    low[s] = ordered < low[s] ? ordered : low[s];
    high[s] = ordered > high[s] ? ordered : high[s];
    sum[s] += passes(i) ? x : 0;
  });
  Moments m{count, 0, std::ranges::min(low), std::ranges::max(high)};
  const double mean = m.mean = mean_of(total(sum), count, m.min, m.max);

  const double scale = 1 / m.unit();
  Strands m2{};
  Strands m3{};
  Strands m4{};
  in_strands(paths, [&](std::size_t s, std::size_t i) {
    const double x = values[i];
    const double d = ((passes(i) ? x : mean) - mean) * scale;
    keep(i, d);
    m2[s] += d * d;
    m3[s] += d * d * d;
    m4[s] += (d * d) * (d * d);
  });
  m.m2 = total(m2);
  m.m3 = total(m3);
  m.m4 = total(m4);
  return m;
}

/// The moments among the `count` paths that have not failed.
SHOAL_FOR_ALL_VECTORS Moments moments_of(const double* __restrict values,
                                         const double* __restrict failed_at, U32 paths, U64 count,
                                         double* __restrict deviations) {
  const auto keep = [&](std::size_t i, double d) { deviations[i] = d; };
  if (count == paths)
    return moments_where(values, paths, count, [](std::size_t) { return true; }, keep);
  return moments_where(
      values, paths, count, [&](std::size_t i) { return !(failed_at[i] < kInfinity); }, keep);
}

SHOAL_FOR_ALL_VECTORS Moments moments_of_survivors(const double* values, const double* times,
                                                   U32 paths, U64 count) {
  return moments_where(
      values, paths, count, [&](std::size_t i) { return times[i] == kInfinity; },
      [](std::size_t, double) {});
}

SHOAL_FOR_ALL_VECTORS Moments moments_of_times(const double* times, U32 paths, U64 count) {
  return moments_where(
      times, paths, count, [&](std::size_t i) { return times[i] < kInfinity; },
      [](std::size_t, double) {});
}

SHOAL_FOR_ALL_VECTORS double dot(const double* a, const double* b, U32 paths) {
  Strands sum{};
  in_strands(paths, [&](std::size_t s, std::size_t i) { sum[s] += a[i] * b[i]; });
  return total(sum);
}

SHOAL_FOR_ALL_VECTORS U64 count_infinite(const double* times, U32 paths) {
  U64 count = 0;
  for (U32 i = 0; i < paths; ++i) count += times[i] == kInfinity ? 1 : 0;
  return count;
}

SHOAL_FOR_ALL_VECTORS U64 count_finite(const double* times, U32 paths) {
  U64 count = 0;
  for (U32 i = 0; i < paths; ++i) count += times[i] < kInfinity ? 1 : 0;
  return count;
}

Census census_of(const double* times, U32 paths, bool has_failures) {
  const U64 extinct = count_finite(times, paths);
  return {extinct, has_failures ? paths - extinct - count_infinite(times, paths) : 0};
}

Health health_in(const double* values, std::size_t stride, SaveRows rows, U32 paths,
                 U64 first_path) {
  Health all;
  const double* failed_at = values + rows.failed_at() * stride;
  if (count_infinite(failed_at, paths) == paths) return all;
  for (U32 path = 0; path < paths; ++path)
    if (failed_at[path] != kInfinity)
      all = merge(all, health_of(rows, first_path + path,
                                 [&](U32 row) { return values[row * stride + path]; }));
  return all;
}

void summarise_by_fate(const double* values, std::size_t stride, SaveRows rows, U32 paths,
                       Summary& summary) {
  summary.censuses.resize(rows.conditions);
  summary.conditional.resize(rows.conditional_moments());
  Moments* next = summary.conditional.data();
  for (U32 c = 0; c < rows.conditions; ++c) {
    const double* times = values + rows.extinct_at(c) * stride;
    const auto [extinct, unknown] = summary.censuses[c] =
        census_of(times, paths, summary.health.failed > 0);
    const U64 survivors = paths - extinct - unknown;
    for (U32 i = 0; i < rows.survivor_series(); ++i, ++next) {
      if (extinct == 0) {
        *next = summary.moments[i];
      } else if (survivors > 0) {
        *next = moments_of_survivors(values + i * stride, times, paths, survivors);
      }
    }
    *next++ = extinct > 0 ? moments_of_times(times, paths, extinct) : Moments{};
  }
}

}  // namespace

NumberCounts count_numbers(std::span<const double> values) {
  return {count_finite(values.data(), values.size()), count_infinite(values.data(), values.size())};
}

Summary summarise_chunk(const double* values, std::size_t stride, SaveRows rows, U32 paths,
                        U64 first_path) {
  Summary summary{.health = health_in(values, stride, rows, paths, first_path)};
  thread_local std::vector<Row> deviations;
  deviations.resize(std::max<std::size_t>(deviations.size(), rows.series));
  const U64 count = paths - summary.health.failed;
  std::vector<double> units(rows.series);
  summary.moments.reserve(rows.series);
  summary.comoments.reserve(pair_count(rows.series));
  for (U32 i = 0; i < rows.series; ++i) {
    summary.moments.push_back(moments_of(values + i * stride, values + rows.failed_at() * stride,
                                         paths, count, deviations[i].data()));
    units[i] = summary.moments[i].unit();
    for (U32 j = 0; j < i; ++j)
      summary.comoments.push_back(
          {count, summary.moments[i].mean, summary.moments[j].mean,
           dot(deviations[i].data(), deviations[j].data(), paths) * units[i] * units[j]});
  }
  summarise_by_fate(values, stride, rows, paths, summary);
  return summary;
}

}  // namespace shoal::kernels

#include "kernels/reduce/cpu_reduction.hpp"

#include <algorithm>
#include <array>
#include <cmath>

// Sums are split into a fixed number of independent partial sums (strands), which compilers map to
// whatever vectors the processor has. The result has the same bits at every vector width.
#if defined(__x86_64__) && !defined(__clang__)
#define SHOAL_FOR_ALL_VECTORS [[gnu::target_clones("avx512f", "avx2", "default")]]
#else
#define SHOAL_FOR_ALL_VECTORS
#endif
// If the compiler unrolled the loop over the strands first, it would not vectorise it.
#define SHOAL_STRANDS _Pragma("GCC unroll 1")

namespace shoal::kernels {
namespace {

constexpr std::size_t kStrands = 16;
using Strands = std::array<double, kStrands>;
/// The values of one series, padded to whole strands with values that change no sum.
struct alignas(64) Row : std::array<double, kChunkPaths> {};

std::size_t padded(std::size_t count) { return (count + kStrands - 1) / kStrands * kStrands; }

SHOAL_INLINE double total(const Strands& strands) {
  double sum = 0;
  for (const double strand : strands) sum += strand;
  return sum;
}

/// The moments of the values. Also writes each value's deviation from the mean, in the moments'
/// unit, to `deviations`.
SHOAL_FOR_ALL_VECTORS Moments moments_of(const double* __restrict values, std::size_t count,
                                         double* __restrict deviations) {
  Strands low;
  Strands high;
  Strands sum{};
  low.fill(kInfinity);
  high.fill(-kInfinity);
  const auto take = [&](std::size_t strand, double x) {
    low[strand] = x < low[strand] ? x : low[strand];
    high[strand] = x > high[strand] ? x : high[strand];
    sum[strand] += x;
  };
  const std::size_t whole = count / kStrands * kStrands;
  for (std::size_t i = 0; i < whole; i += kStrands) SHOAL_STRANDS
  for (std::size_t s = 0; s < kStrands; ++s) take(s, values[i + s]);
  for (std::size_t i = whole; i < count; ++i) take(i - whole, values[i]);

  Moments m{count, 0, std::ranges::min(low), std::ranges::max(high)};
  m.mean = mean_of(total(sum), count, m.min, m.max);
  const double scale = 1 / m.unit();
  for (std::size_t i = 0; i < count; ++i) deviations[i] = (values[i] - m.mean) * scale;
  std::fill(deviations + count, deviations + padded(count), 0);

  Strands m2{};
  Strands m3{};
  Strands m4{};
  for (std::size_t i = 0; i < count; i += kStrands) {
    SHOAL_STRANDS
    for (std::size_t s = 0; s < kStrands; ++s) {
      const double d = deviations[i + s];
      m2[s] += d * d;
      m3[s] += d * d * d;
      m4[s] += (d * d) * (d * d);
    }
  }
  m.m2 = total(m2);
  m.m3 = total(m3);
  m.m4 = total(m4);
  return m;
}

SHOAL_FOR_ALL_VECTORS double dot(const double* a, const double* b, std::size_t count) {
  Strands sum{};
  for (std::size_t i = 0; i < count; i += kStrands) SHOAL_STRANDS
  for (std::size_t s = 0; s < kStrands; ++s) sum[s] += a[i + s] * b[i + s];
  return total(sum);
}

SHOAL_FOR_ALL_VECTORS Census census_of(const double* times, std::size_t count) {
  Census census;
  for (std::size_t i = 0; i < count; ++i) {
    census.extinct += times[i] < kInfinity ? 1 : 0;
    census.unknown += std::isnan(times[i]) ? 1 : 0;
  }
  return census;
}

SHOAL_FOR_ALL_VECTORS U64 sum_of_counts(const double* counts, std::size_t count) {
  U64 sum = 0;
  for (std::size_t i = 0; i < count; ++i) sum += static_cast<int>(counts[i]);
  return sum;
}

bool has_failed(double failed_at) { return failed_at < kInfinity; }

/// The moments of the values whose path's time of extinction passes the test.
template <class Test>
Moments moments_where(const double* values, const double* times, U32 paths, const Test& test) {
  Row chosen;
  Row deviations;
  std::size_t count = 0;
  for (U32 path = 0; path < paths; ++path) {
    chosen[count] = values[path];
    count += test(times[path]) ? 1 : 0;
  }
  return moments_of(chosen.data(), count, deviations.data());
}

SHOAL_FOR_ALL_VECTORS bool any_positive(const double* values, U32 paths) {
  U64 count = 0;
  for (U32 path = 0; path < paths; ++path) count += values[path] > 0 ? 1 : 0;
  return count > 0;
}

StepProblems step_problems_in(const double* values, std::size_t stride, SaveRows rows, U32 paths,
                              bool has_failures) {
  const auto row = [&](U32 index) { return values + index * stride; };
  StepProblems all;
  if (!has_failures && !any_positive(row(rows.failure()), paths)) return all;
  for (U32 path = 0; path < paths; ++path)
    all = merge(all, step_problems_of(rows, [&](U32 index) { return row(index)[path]; }));
  return all;
}

void summarise_by_fate(const double* values, std::size_t stride, SaveRows rows, U32 paths,
                       Summary& summary) {
  for (U32 c = 0; c < rows.conditions; ++c) {
    const double* times = values + rows.extinct_at(c) * stride;
    const auto [extinct, unknown] = summary.censuses[c];
    for (U32 i = 0; i < rows.survivor_series(); ++i) {
      Moments& survivors = summary.conditional.emplace_back();
      if (extinct == 0) {
        survivors = summary.moments[i];
      } else if (extinct + unknown < paths) {
        survivors = moments_where(values + i * stride, times, paths,
                                  [](double time) { return time == kInfinity; });
      }
    }
    summary.conditional.push_back(
        extinct == 0 ? Moments{} : moments_where(times, times, paths, [](double time) {
          return time < kInfinity;
        }));
  }
}

}  // namespace

Summary summarise_chunk(const double* values, std::size_t stride, SaveRows rows, U32 paths,
                        U64 first_path) {
  const auto row = [&](U32 index) { return values + index * stride; };
  const double* failed_at = row(rows.failed_at());
  Summary summary;
  summary.health = {sum_of_counts(row(rows.clippings()), paths),
                    census_of(failed_at, paths).extinct};
  if (summary.health.failed > 0) {
    const auto first = std::find_if(failed_at, failed_at + paths, has_failed) - failed_at;
    summary.health.path = first_path + first;
    summary.health.failed_at = failed_at[first];
    summary.health.failure = row(rows.failure())[first];
  }
  summary.health.step_problems =
      step_problems_in(values, stride, rows, paths, summary.health.failed > 0);
  for (U32 c = 0; c < rows.conditions; ++c)
    summary.censuses.push_back(census_of(row(rows.extinct_at(c)), paths));

  thread_local std::vector<Row> deviations;
  deviations.resize(std::max<std::size_t>(deviations.size(), rows.series));
  const std::size_t count = paths - summary.health.failed;
  std::vector<double> units;
  for (U32 i = 0; i < rows.series; ++i) {
    const double* source = row(i);
    std::vector<double> survivors;
    if (count < paths) {
      for (U32 path = 0; path < paths; ++path)
        if (!has_failed(failed_at[path])) survivors.push_back(source[path]);
      source = survivors.data();
    }
    summary.moments.push_back(moments_of(source, count, deviations[i].data()));
    units.push_back(summary.moments[i].unit());
    for (U32 j = 0; j < i; ++j)
      summary.comoments.push_back(
          {count, summary.moments[i].mean, summary.moments[j].mean,
           dot(deviations[i].data(), deviations[j].data(), count) * units[i] * units[j]});
  }
  summarise_by_fate(values, stride, rows, paths, summary);
  return summary;
}

}  // namespace shoal::kernels

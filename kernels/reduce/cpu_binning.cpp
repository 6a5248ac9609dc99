#include <array>
#include <cmath>

#include "kernels/reduce/cpu_reduction.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace shoal::kernels {
namespace {

/// Several searches at once hide the latency of each.
template <std::size_t N>
// NOLINTNEXTLINE(readability-non-const-parameter): the check misses the write in a template.
void count_together(std::span<const double, N> values, const double* edges, U64* counts) {
  std::array<U32, N> below{};
#pragma GCC unroll 8
  for (U32 half = kEdges / 2; half > 0; half /= 2)
    for (std::size_t i = 0; i < N; ++i) below[i] = narrow(edges, below[i], half, values[i]);
  for (std::size_t i = 0; i < N; ++i)
    if (!std::isnan(values[i])) ++counts[bin_at(edges, below[i], values[i])];
}

#ifdef __x86_64__
constexpr std::size_t kFan = 16;
static_assert(kFan * kFan == kEdges);

[[gnu::target("avx512f,popcnt")]] inline std::size_t count_below(const double* edges,
                                                                 __m512d value) {
  return __builtin_popcount(
      _mm512_kunpackb(_mm512_cmplt_pd_mask(_mm512_loadu_pd(edges + kFan / 2), value),
                      _mm512_cmplt_pd_mask(_mm512_loadu_pd(edges), value)));
}

/// A search that compares sixteen edges at once: first the last edge of each group of sixteen, then
/// the edges within the value's group.
[[gnu::target("avx512f,popcnt")]] void count_with_avx512(std::span<const double> values,
                                                         const double* edges, U64* counts) {
  std::array<double, kFan> last_edges{};
  for (std::size_t group = 0; group < kFan; ++group)
    last_edges[group] = edges[group * kFan + kFan - 1];
  for (const double value : values) {
    if (std::isnan(value)) continue;
    const __m512d copies = _mm512_set1_pd(value);
    const std::size_t first = kFan * count_below(last_edges.data(), copies);
    ++counts[bin_at(edges, first + count_below(edges + first, copies), value)];
  }
}
#endif

}  // namespace

void count_into_bins(std::span<const double> values, const double* edges, U64* counts) {
  constexpr std::size_t kTogether = 8;
  const std::size_t rest = values.size() % kTogether;
  for (std::size_t i = 0; i < rest; ++i)
    count_together(values.subspan(i).first<1>(), edges, counts);
  values = values.subspan(rest);
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) {
    count_with_avx512(values, edges, counts);
    return;
  }
#endif
  for (; !values.empty(); values = values.subspan(kTogether))
    count_together(values.first<kTogether>(), edges, counts);
}

}  // namespace shoal::kernels

// The parts of a step and of the reduction, each on its own. An item is one number.

#include <benchmark/benchmark.h>

#include <random>
#include <vector>

#include "kernels/random/lane_counts.hpp"
#include "kernels/random/normals.hpp"
#include "kernels/reduce/cpu_reduction.hpp"

namespace shoal::kernels {
namespace {

template <class Part>
void measure(benchmark::State& state, int items, const Part& part) {
  U32 round = 0;
  for ([[maybe_unused]] auto iteration : state) {
    auto result = part(round++);
    benchmark::DoNotOptimize(result);
  }
  state.SetItemsProcessed(state.iterations() * items);
}

void philox_words(benchmark::State& state) {
  const Stream stream = stream_of(1, 0);
  measure(state, 4 * kLanes, [&](U32 block) { return philox(stream, block, 0); });
}

template <class T>
void normals(benchmark::State& state) {
  const Stream stream = stream_of(1, 0);
  measure(state, 4 * kLanes, [&](U32 block) {
    Array<Pack<T>, 4> drawn;
    draw_normals<T>(stream, block, 0, drawn);
    return drawn;
  });
}

template <class T>
void exponential(benchmark::State& state) {
  measure(state, kLanes, [](U32 round) { return exp(Pack<T>(static_cast<T>(round % 16))); });
}

template <class T>
void logarithm(benchmark::State& state) {
  measure(state, kLanes, [](U32 round) { return log(Pack<T>(static_cast<T>(round + 1))); });
}

/// With its normal, for the mean that is the benchmark's argument.
void poisson_counts(benchmark::State& state) {
  const Stream stream = stream_of(1, 0);
  const Pack<double> mean(static_cast<double>(state.range(0)));
  measure(state, kLanes, [&](U32 block) {
    return poisson_quantiles<float>(mean, first_normal<float>(philox(stream, block, 0)));
  });
}

std::vector<double> normal_sample(std::size_t count) {
  std::mt19937 generator(1);
  std::normal_distribution<double> normal;
  std::vector<double> values(count);
  for (double& value : values) value = normal(generator);
  return values;
}

void moments_and_covariances(benchmark::State& state) {
  const SaveRows rows{static_cast<U32>(state.range(0)), 0};
  std::vector<double> values = normal_sample(std::size_t{rows.series} * kChunkPaths);
  values.resize(values.size() + kChunkPaths, kInfinity);
  values.resize(std::size_t{rows.count()} * kChunkPaths, 0);
  measure(state, static_cast<int>(rows.series * kChunkPaths),
          [&](U32) { return summarise_chunk(values.data(), kChunkPaths, rows, kChunkPaths, 0); });
}

void histogram(benchmark::State& state) {
  const std::vector<double> values = normal_sample(std::size_t{8} * kChunkPaths);
  std::vector<double> edges(kEdges, kInfinity);
  for (U32 i = 0; i + 1 < kEdges; ++i) edges[i] = 6.0 * i / kEdges - 3;
  std::vector<U64> counts(kBins);
  measure(state, static_cast<int>(values.size()), [&](U32) {
    count_into_bins(values, edges.data(), counts.data());
    return counts.front();
  });
}

BENCHMARK(philox_words);
BENCHMARK(normals<float>);
BENCHMARK(normals<double>);
BENCHMARK(exponential<float>);
BENCHMARK(exponential<double>);
BENCHMARK(logarithm<float>);
BENCHMARK(logarithm<double>);
BENCHMARK(poisson_counts)->Arg(3)->Arg(30)->Arg(3000);
BENCHMARK(moments_and_covariances)->Arg(2)->Arg(20);
BENCHMARK(histogram);

}  // namespace
}  // namespace shoal::kernels

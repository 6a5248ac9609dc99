#include "host/model/chain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace shoal {
namespace {

using Matrix = std::vector<std::vector<double>>;

double sum_of(std::span<const double> terms) {
  return std::accumulate(terms.begin(), terms.end(), 0.0);
}

/// The values that can be reached from every value. They form the only closed set, if there is one.
std::vector<std::size_t> reached_from_all(const Matrix& rates) {
  std::vector<std::size_t> found;
  for (std::size_t target = 0; target < rates.size(); ++target) {
    std::vector<bool> leads_there(rates.size());
    leads_there[target] = true;
    std::vector<std::size_t> sources{target};
    for (std::size_t next = 0; next < sources.size(); ++next) {
      for (std::size_t from = 0; from < rates.size(); ++from) {
        if (leads_there[from] || rates[from][sources[next]] == 0) continue;
        leads_there[from] = true;
        sources.push_back(from);
      }
    }
    if (sources.size() == rates.size()) found.push_back(target);
  }
  return found;
}

/// Grassmann, Taksar and Heyman's elimination, which never subtracts and so keeps tiny
/// probabilities accurate. Every value must lead to every other.
std::vector<double> balance(Matrix rates) {
  for (std::size_t last = rates.size() - 1; last > 0; --last) {
    const double leaving = sum_of(std::span(rates[last]).first(last));
    for (std::size_t from = 0; from < last; ++from) {
      rates[from][last] /= leaving;
      for (std::size_t to = 0; to < last; ++to)
        rates[from][to] += rates[from][last] * rates[last][to];
    }
  }
  std::vector<double> weights(rates.size());
  weights[0] = 1;
  for (std::size_t to = 1; to < rates.size(); ++to)
    for (std::size_t from = 0; from < to; ++from) weights[to] += weights[from] * rates[from][to];
  const double total = sum_of(weights);
  for (double& weight : weights) weight /= total;
  return weights;
}

std::vector<double> start_of(const Chain& chain, const ColouredNoise& noise, const Values& values) {
  if (!noise.initial) {
    auto stationary = chain.stationary();
    if (!stationary)
      noise.place.refuse("this chain has no single stationary distribution to start from",
                         fmt::format("Give its first value, as in initial = {}.", chain.values[0]));
    return *std::move(stationary);
  }
  const double initial = values(*noise.initial);
  const auto found = std::ranges::find_if(chain.values, [&](double value) {
    return std::abs(value - initial) <= 1e-12 * std::abs(initial);
  });
  if (found == chain.values.end())
    noise.place.refuse(fmt::format("the initial value {} is none of the chain's values", initial),
                       excerpt(fmt::format("Choose from {}.", fmt::join(chain.values, ", "))));
  std::vector<double> start(chain.values.size());
  start[found - chain.values.begin()] = 1;
  return start;
}

}  // namespace

double Chain::exit_rate(std::size_t from) const { return sum_of(rates[from]); }

std::optional<std::vector<double>> Chain::stationary() const {
  const std::vector<std::size_t> closed = reached_from_all(rates);
  if (closed.empty()) return std::nullopt;
  Matrix within;
  for (const std::size_t from : closed) {
    std::vector<double>& row = within.emplace_back();
    for (const std::size_t to : closed) row.push_back(rates[from][to]);
  }
  std::vector<double> probabilities(values.size());
  for (std::size_t i = 0; const double weight : balance(std::move(within)))
    probabilities[closed[i++]] = weight;
  return probabilities;
}

Chain resolve_chain(const ColouredNoise& noise, const Values& values) {
  // Published matrices are rounded to a few digits.
  constexpr double kRounding = 1e-3;
  const std::size_t size = noise.values.size();
  Chain chain;
  for (std::size_t from = 0; from < size; ++from) {
    chain.values.push_back(values(noise.values[from]));
    std::vector<double>& row = chain.rates.emplace_back();
    for (std::size_t to = 0; to < size; ++to) row.push_back(values(noise.rates[from * size + to]));
    const double diagonal = std::exchange(row[from], 0);
    const double leaving = chain.exit_rate(from);
    if (diagonal != 0 && std::abs(diagonal + leaving) > kRounding * leaving)
      noise.place.refuse(
          fmt::format("row {} of the rates sums to {:.6g}, not to 0", from + 1, diagonal + leaving),
          fmt::format("A row holds the rates of leaving one value, not probabilities. Make its "
                      "diagonal entry {:.6g}, or 0 to have it filled in.",
                      -leaving));
  }
  chain.start = start_of(chain, noise, values);
  return chain;
}

double switching_rate(const ColouredNoise& noise, const Values& values) {
  if (!noise.is_chain()) return 1 / values(noise.tau);
  const Chain chain = resolve_chain(noise, values);
  // A value that is left quickly adds few switches unless the next value is also left quickly, so
  // each rate is capped by the exit rate of its destination.
  double fastest = 0;
  for (std::size_t from = 0; from < chain.values.size(); ++from)
    for (std::size_t to = 0; to < chain.values.size(); ++to)
      fastest = std::max(fastest, std::min(chain.rates[from][to], chain.exit_rate(to)));
  return fastest;
}

}  // namespace shoal

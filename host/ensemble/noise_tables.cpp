#include "host/ensemble/noise_tables.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

#include "host/model/chain.hpp"

namespace shoal {
namespace {

void append_cumulative(const std::vector<double>& weights, std::vector<double>& table) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  double sum = 0;
  for (const double weight : weights) {
    sum += weight;
    table.push_back(total > 0 ? sum / total : 1);
  }
}

void append_chain(const Chain& chain, std::vector<double>& table) {
  // Waiting times are capped, because the kernel counts them down in sums that must stay finite.
  constexpr double kForEver = 1e36;
  table.insert(table.end(), chain.values.begin(), chain.values.end());
  for (std::size_t from = 0; from < chain.values.size(); ++from)
    table.push_back(std::min(1 / chain.exit_rate(from), kForEver));
  for (const std::vector<double>& rates : chain.rates) append_cumulative(rates, table);
  append_cumulative(chain.start, table);
}

/// constant + factor * exp(-rate * u), where u runs from 0 at a step's end to 1 at its start. Each
/// normal of an OU noise is the integral of such a function against the noise's driver.
struct Response {
  long double constant;
  long double factor;
  long double rate;

  static long double mean_decay(long double rate) { return -std::expm1(-rate) / rate; }

  long double dot(const Response& b) const {
    return constant * (b.constant + b.factor * mean_decay(b.rate)) +
           factor * (b.constant * mean_decay(rate) + b.factor * mean_decay(rate + b.rate));
  }
};

/// The responses of an OU noise's two normals: one for its value at the step's end, and one for the
/// part of its mean over the step that this value does not determine.
std::array<Response, 2> responses(double h, double tau) {
  // Outside this range the responses keep their shapes, and cancellation would ruin the second.
  const long double x = std::clamp(h / tau, 1e-5, 1e12);
  return {{{0, 1, x}, {1, -Response::mean_decay(x) / Response::mean_decay(2 * x), x}}};
}

/// The correlation of normal `a` of one noise with normal `b` of another, if one driver moved both.
double overlap(double h, double first_tau, std::size_t a, double second_tau, std::size_t b) {
  // h == 0 means the stationary start, which integrates the driver over the infinite past.
  if (h == 0)
    return a + b == 0 ? 2 * std::sqrt(first_tau * second_tau) / (first_tau + second_tau) : 0;
  const Response f = responses(h, first_tau)[a];
  const Response g = responses(h, second_tau)[b];
  return static_cast<double>(f.dot(g) / std::sqrt(f.dot(f) * g.dot(g)));
}

/// Cholesky's factor of a positive semi-definite matrix, as rows up to the diagonal.
void factorise(std::span<double> matrix, std::size_t size) {
  constexpr double kSmallestPivot = 1e-7;
  const auto at = [&](std::size_t row, std::size_t column) -> double& {
    return matrix[row * (row + 1) / 2 + column];
  };
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = 0; column <= row; ++column) {
      double rest = at(row, column);
      for (std::size_t k = 0; k < column; ++k) rest -= at(row, k) * at(column, k);
      if (column == row) {
        at(row, row) = rest > kSmallestPivot ? std::sqrt(rest) : 0;
      } else {
        at(row, column) = at(column, column) > 0 ? rest / at(column, column) : 0;
      }
    }
  }
}

/// The Cholesky factor that correlates the OU noises' normals, for steps of length h, or for the
/// start if h is 0.
std::vector<double> mixing_matrix(const System& system, const Values& values, double h) {
  const std::vector<std::size_t> members = system.correlated_noises();
  const std::size_t size = 2 * members.size();
  std::vector<double> matrix(size * (size + 1) / 2);
  for (std::size_t row = 0; row < size; ++row) matrix[row * (row + 3) / 2] = 1;
  const auto first_row = [&](std::size_t noise) -> std::size_t {
    return 2 * (std::ranges::find(members, noise) - members.begin());
  };
  for (const auto& [earlier, later, rho] : system.driver_correlations) {
    const double earlier_tau = values(system.noises[earlier].tau);
    const double later_tau = values(system.noises[later].tau);
    for (std::size_t a = 0; a < 2; ++a) {
      const std::size_t row = first_row(later) + a;
      for (std::size_t b = 0; b < 2; ++b)
        matrix[row * (row + 1) / 2 + first_row(earlier) + b] =
            values(rho) * overlap(h, later_tau, a, earlier_tau, b);
    }
  }
  factorise(matrix, size);
  return matrix;
}

}  // namespace

std::vector<double> make_noise_tables(const System& system, const Values& values,
                                      Schedule& schedule) {
  std::vector<double> tables;
  for (const ColouredNoise& noise : system.noises)
    if (noise.is_chain()) append_chain(resolve_chain(noise, values), tables);
  if (system.driver_correlations.empty()) return tables;

  // Steps that differ by rounding share a matrix.
  std::map<float, std::size_t> places;
  for (kernels::Segment& segment : schedule.segments) {
    if (segment.action != kernels::Action::kStart && segment.action != kernels::Action::kSteps)
      continue;
    const auto [place, is_new] = places.try_emplace(static_cast<float>(segment.step_length),
                                                    system.chain_input(0) + tables.size());
    segment.target = place->second;
    if (is_new)
      std::ranges::copy(mixing_matrix(system, values, segment.step_length),
                        std::back_inserter(tables));
  }
  return tables;
}

}  // namespace shoal

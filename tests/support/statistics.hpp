#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>

#include "host/ensemble/result.hpp"

// Comparisons of estimates with known values. Each allows four standard errors, of the estimate and
// of the known value together, and none lets NaN pass. A comparison also fails if it is too coarse
// to tell the known value from 0, since a run in which nothing happened would pass it.

namespace shoal::testing {

struct Known {
  Known(double exact, double error = 0) : value(exact), standard_error(error) {}
  double value;
  double standard_error;
};

struct Estimate {
  double value;
  double standard_error;
};

/// The bare comparison, however coarse. Tests use `agrees`.
inline ::testing::AssertionResult is_within_error(const Estimate& estimate, const Known& known) {
  const double error = std::hypot(estimate.standard_error, known.standard_error);
  if (std::abs(estimate.value - known.value) <= 4 * error) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure()
         << estimate.value << " is not within 4 x " << error << " of " << known.value;
}

inline ::testing::AssertionResult agrees(const Estimate& estimate, const Known& known) {
  if (known.value != 0 && is_within_error({0, estimate.standard_error}, known))
    return ::testing::AssertionFailure() << "an error of " << estimate.standard_error
                                         << " is too large to tell " << known.value << " from 0";
  return is_within_error(estimate, known);
}

inline double normal_cdf(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

/// The probability that Brownian motion with drift has fallen by `distance` at some time up to t.
inline double passage_probability(double drift, double variance_rate, double distance, double t) {
  const double spread = std::sqrt(variance_rate * t);
  return normal_cdf((-distance - drift * t) / spread) +
         std::exp(-2 * drift * distance / variance_rate) *
             normal_cdf((-distance + drift * t) / spread);
}

/// A result at one of its saved times, by default the last.
class At {
 public:
  explicit At(const Result& result) : result_(result), index_(result.time.size() - 1) {}
  At(const Result& result, double time)
      : result_(result), index_(std::ranges::find(result.time, time) - result.time.begin()) {}

  double value(const std::string& name) const { return series(name).mean.at(index_); }
  Estimate mean(const std::string& name) const {
    return {value(name), series(name).mean_se.at(index_)};
  }

  Estimate variance(const std::string& name) const {
    const double variance = series(name).variance.at(index_);
    // The second term matters only for two equally likely values, whose kurtosis is 1.
    return {variance,
            variance * std::sqrt((series(name).kurtosis.at(index_) - 1 + 2 / paths()) / paths())};
  }

  /// This takes paths enough to expect over 16 that die out, and as many that do not.
  ::testing::AssertionResult extinct(const std::string& name, const Known& known) const {
    const Estimate estimate = risk(name, known);
    if (known.value != 1 && is_within_error({1, estimate.standard_error}, known))
      return ::testing::AssertionFailure()
             << paths() << " paths are too few to tell " << known.value << " from 1";
    return agrees(estimate, known);
  }

  /// For a risk that the interpreters' few paths cannot tell from 0. There it is only an upper
  /// bound, so it needs a case of `extinct` beside it.
  ::testing::AssertionResult rarely_extinct(const std::string& name, const Known& known) const {
    return is_within_error(risk(name, known), known);
  }

 private:
  /// The binomial error is taken at the known probability, since the estimate may well be 0.
  Estimate risk(const std::string& name, const Known& known) const {
    return {result_.extinction_named(name).probability.at(index_),
            std::sqrt(known.value * (1 - known.value) / paths())};
  }
  const SeriesResult& series(const std::string& name) const { return result_.series_named(name); }
  double paths() const { return static_cast<double>(result_.run.paths); }

  const Result& result_;
  std::size_t index_;
};

}  // namespace shoal::testing

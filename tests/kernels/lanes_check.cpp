// A program that checks the vector arithmetic against libm and Random123, for whichever instruction
// set it is compiled. It needs no test library, so that it can also be built for another processor.

#include <cmath>
#include <cstdio>
#include <limits>
#include <numbers>
#include <random>

#include "kernels/random/exponential.hpp"
#include "kernels/random/lane_counts.hpp"
#include "kernels/random/normals.hpp"

#define R123_USE_SSE 0
#include <Random123/philox.h>

namespace {

namespace k = shoal::kernels;

constexpr int kRounds = 2000;
int failures = 0;

void expect(bool holds, const char* what, double argument) {
  if (!holds && ++failures < 20) std::printf("wrong %s at %.17g\n", what, argument);
}

/// Compares within `ulps` of the larger of the true value and `floor`.
template <class T>
void expect_close(T found, long double truth, long double floor, double ulps, const char* what,
                  double argument) {
  expect(std::abs(found - truth) <=
             ulps * std::numeric_limits<T>::epsilon() * std::max(std::abs(truth), floor),
         what, argument);
}

template <class T>
void check_exp_and_log(std::mt19937_64& random) {
  const T range = T(0.69) * (std::numeric_limits<T>::max_exponent - 3);
  for (int round = 0; round < kRounds; ++round) {
    k::Pack<T> x(0);
    const T scale = round % 2 == 0 ? range : 1;
    for (int i = 0; i < k::kLanes; ++i)
      x.set_lane(i, std::uniform_real_distribution<T>(-scale, scale)(random));
    const k::Pack<T> y = exp(x);
    const k::Pack<T> z = log(y);
    for (int i = 0; i < k::kLanes; ++i) {
      expect_close(y.lane(i), std::exp(static_cast<long double>(x.lane(i))), 0,
                   2 + std::abs(x.lane(i)), "exp", x.lane(i));
      expect_close(z.lane(i), std::log(static_cast<long double>(y.lane(i))), 0, 3, "log",
                   y.lane(i));
    }
  }
}

template <class T>
void check_special_values() {
  constexpr T kInfinity = std::numeric_limits<T>::infinity();
  const auto exp_of = [](T x) { return exp(k::Pack<T>(x)).lane(k::kLanes - 1); };
  const auto log_of = [](T x) { return log(k::Pack<T>(x)).lane(k::kLanes - 1); };
  const auto pow_of = [](T x, T y) { return pow(k::Pack<T>(x), k::Pack<T>(y)).lane(1); };
  expect(exp_of(0) == 1 && exp_of(-kInfinity) == 0 && exp_of(-2000) == 0, "exp", 0);
  expect(exp_of(2000) == kInfinity && exp_of(kInfinity) == kInfinity && std::isnan(exp_of(NAN)),
         "exp", kInfinity);
  expect(log_of(1) == 0 && log_of(0) == -kInfinity && log_of(kInfinity) == kInfinity, "log", 0);
  expect(std::isnan(log_of(-1)) && std::isnan(log_of(NAN)), "log", -1);
  expect(pow_of(0, 0) == 1 && pow_of(0, 2) == 0 && std::isnan(pow_of(-2, 0.5)), "pow", 0);
  expect_close<T>(pow_of(-2, 3), -8, 0, 4, "pow", -2);
}

template <class T>
void check_normals(std::mt19937_64& random) {
  for (int round = 0; round < kRounds; ++round) {
    k::Words radial(0);
    k::Words angular(0);
    for (int i = 0; i < k::kLanes; ++i) {
      // The first round has words of all zeros and all ones. Later ones stay clear of 1, where
      // single precision cannot hold the uniform's logarithm to full relative accuracy.
      radial.set_lane(i,
                      round == 0 ? 0U - i % 2 : static_cast<k::U32>(random()) >> (1 + round % 30));
      angular.set_lane(i, round == 0 ? 0U - i / 2 % 2 : static_cast<k::U32>(random()));
    }
    k::Pack<T> first;
    k::Pack<T> second;
    k::box_muller<T>(radial, angular, first, second);
    for (int i = 0; i < k::kLanes; ++i) {
      expect(std::abs(first.lane(i)) < 7 && std::abs(second.lane(i)) < 7, "range of a normal",
             radial.lane(i));
      if (round == 0) continue;
      const long double radius = std::sqrt(-2 * std::log((radial.lane(i) + 0.5L) * 0x1p-32L));
      const long double angle =
          2 * std::numbers::pi_v<long double> * (angular.lane(i) + 0.5L) * 0x1p-32L;
      expect_close(first.lane(i), radius * std::sin(angle), radius, 5, "first normal",
                   angular.lane(i));
      expect_close(second.lane(i), radius * std::cos(angle), radius, 5, "second normal",
                   angular.lane(i));
    }
  }
}

template <class T>
void check_exponentials(std::mt19937_64& random) {
  for (int round = 0; round < kRounds; ++round) {
    k::Words word(0);
    for (int i = 0; i < k::kLanes; ++i)
      word.set_lane(i, static_cast<k::U32>(random()) >> (round % 32) ^ (0U - i % 2));
    const k::Pack<T> drawn = k::exponential<T>(word);
    for (int i = 0; i < k::kLanes; ++i)
      expect_close(drawn.lane(i), -std::log((word.lane(i) + 0.5L) * 0x1p-32L), 0, 12, "exponential",
                   word.lane(i));
  }
}

/// The counts of whole packs must be exactly those of counts.hpp, which counts_test.cpp checks.
template <class T>
void check_counts(std::mt19937_64& random) {
  std::uniform_real_distribution<double> share;
  for (int round = 0; round < 10 * kRounds; ++round) {
    k::Pack<double> trials(0);
    k::Pack<double> chance(0);
    k::Pack<T> normal(0);
    for (int i = 0; i < k::kLanes; ++i) {
      trials.set_lane(i, std::floor(std::pow(round % 8 == 0 ? 1e13 : 300, share(random)) - 0.5));
      chance.set_lane(i, std::pow(share(random), round % 5 == 0 ? 20 : 1));
      normal.set_lane(i, static_cast<T>((round % 3 == 0 ? 13.5 : 5) * (share(random) - 0.5)));
    }
    const k::Pack<double> mean = trials * chance;
    const k::Pack<double> poisson = k::poisson_quantiles<T>(mean, normal);
    const k::Pack<double> binomial = k::binomial_quantiles<T>(trials, chance, normal);
    for (int i = 0; i < k::kLanes; ++i) {
      expect(poisson.lane(i) == k::poisson_quantile(mean.lane(i), normal.lane(i)), "Poisson count",
             mean.lane(i));
      expect(
          binomial.lane(i) == k::binomial_quantile(trials.lane(i), chance.lane(i), normal.lane(i)),
          "binomial count", trials.lane(i));
    }
  }
}

void check_philox(std::mt19937_64& random) {
  for (int round = 0; round < kRounds; ++round) {
    const k::Stream stream = k::stream_of(random(), random() / 1024 * 1024);
    const auto lower = static_cast<k::U32>(random());
    const auto upper = static_cast<k::U32>(random());
    const k::Block shared = k::philox(stream, lower, upper);
    const k::Block own = k::philox(stream, k::consecutive(lower), upper);
    for (int i = 0; i < k::kLanes; ++i) {
      const auto words_at = [&](k::U32 block) {
        return r123::Philox4x32()({{block, upper, stream.path_low.lane(0) + i, stream.path_high}},
                                  {{stream.seed_low, stream.seed_high}});
      };
      for (int w = 0; w < 4; ++w)
        expect(shared[w].lane(i) == words_at(lower)[w] && own[w].lane(i) == words_at(lower + i)[w],
               "Philox word", w);
    }
  }
}

template <class T>
void check_masks_and_conversions() {
  const k::Pack<T> index = k::convert<T>(k::consecutive(0));
  for (int i = 0; i < k::kLanes; ++i) {
    const auto here = index == static_cast<T>(i);
    expect(any(here) && !any(here && !here) && any(!here), "mask", i);
    const auto chosen = k::convert<double>(select(here || index < 0, -floor(index + T(0.5)), T{1}));
    for (int j = 0; j < k::kLanes; ++j) expect(chosen.lane(j) == (i == j ? -i : 1), "selection", j);
  }
}

template <class T>
void check_precision(std::mt19937_64& random) {
  check_exp_and_log<T>(random);
  check_special_values<T>();
  check_normals<T>(random);
  check_exponentials<T>(random);
  check_counts<T>(random);
  check_masks_and_conversions<T>();
}

}  // namespace

int main() {
  std::mt19937_64 random(1);
  check_philox(random);
  check_precision<float>(random);
  check_precision<double>(random);
  std::printf("%d lanes, %d failures\n", k::kLanes, failures);
  return failures == 0 ? 0 : 1;
}

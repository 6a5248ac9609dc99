#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include "tests/virtual_device/suite/harness.hpp"

namespace shoal::virtual_device::suite {
namespace {

// libdevice's polynomials and reductions exercise rounding modes, bit fields, carries and calls.
struct MathCase {
  const char* expression;
  long double (*exact)(long double x, long double y);
};

#define SHOAL_MATH_CASE(expression)                                                 \
  MathCase {                                                                        \
    #expression, [](long double x, [[maybe_unused]] long double y) -> long double { \
      using namespace std;                                                          \
      [[maybe_unused]] int e = 0;                                                   \
      return expression;                                                            \
    }                                                                               \
  }

const MathCase kMathCases[] = {
    SHOAL_MATH_CASE(exp(x)),
    SHOAL_MATH_CASE(exp2(x)),
    SHOAL_MATH_CASE(expm1(x)),
    SHOAL_MATH_CASE(log(x)),
    SHOAL_MATH_CASE(log2(x)),
    SHOAL_MATH_CASE(log10(x)),
    SHOAL_MATH_CASE(log1p(x)),
    SHOAL_MATH_CASE(pow(x, y)),
    SHOAL_MATH_CASE(sqrt(x)),
    SHOAL_MATH_CASE(cbrt(x)),
    SHOAL_MATH_CASE(hypot(x, y)),
    SHOAL_MATH_CASE(x / y),
    SHOAL_MATH_CASE(sin(x)),
    SHOAL_MATH_CASE(cos(x)),
    SHOAL_MATH_CASE(tan(x)),
    SHOAL_MATH_CASE(asin(x)),
    SHOAL_MATH_CASE(acos(x)),
    SHOAL_MATH_CASE(atan(x)),
    SHOAL_MATH_CASE(atan2(x, y)),
    SHOAL_MATH_CASE(sinh(x)),
    SHOAL_MATH_CASE(cosh(x)),
    SHOAL_MATH_CASE(tanh(x)),
    SHOAL_MATH_CASE(asinh(x)),
    SHOAL_MATH_CASE(atanh(x)),
    SHOAL_MATH_CASE(erf(x)),
    SHOAL_MATH_CASE(erfc(x)),
    SHOAL_MATH_CASE(tgamma(fmin(fabs(x), fabs(y)))),
    SHOAL_MATH_CASE(floor(x)),
    SHOAL_MATH_CASE(ceil(x)),
    SHOAL_MATH_CASE(round(x)),
    SHOAL_MATH_CASE(fmod(x, y)),
    SHOAL_MATH_CASE(frexp(x, &e)),
    SHOAL_MATH_CASE(ldexp(x, 7)),
    SHOAL_MATH_CASE(fmin(x, y)),
    SHOAL_MATH_CASE(copysign(y, x)),
    SHOAL_MATH_CASE(remainder(x, y)),
};

Program compile_math_cases(const std::string& type) {
  std::string body =
      "(T* out, const T* xs, const T* ys) {"
      "const int i = blockIdx.x * blockDim.x + threadIdx.x;"
      "const T x = xs[i], y = ys[i]; int e; out += i * count;";
  for (const MathCase& each : kMathCases) body += std::string("*out++ = ") + each.expression + ";";
  return Program::from_cuda(body + "}", "using T = " + type + "; constexpr int count = " +
                                            std::to_string(std::size(kMathCases)) + ";");
}

// Allows libdevice its few units in the last place, and flushing below the smallest normal number.
template <typename T>
bool is_close(T actual, long double exact) {
  using Limits = std::numeric_limits<T>;
  const T rounded = static_cast<T>(exact);
  if (std::isnan(rounded)) return std::isnan(actual);
  if (std::isinf(rounded)) return actual == rounded;
  return std::abs(actual - exact) <= 5 * Limits::epsilon() * std::abs(exact) + Limits::min();
}

template <typename T>
void expect_libm_values(const std::string& type) {
  using Limits = std::numeric_limits<T>;
  std::vector<T> xs{0, 1, Limits::infinity(), Limits::quiet_NaN()};
  // Fine steps where the functions vary, then out to where sines need the slow reduction.
  for (int i = 0; i < 60; ++i) xs.push_back(static_cast<T>(1e-4 * std::pow(1.27, i)));
  for (int i = 0; i < 32; ++i) xs.push_back(static_cast<T>(300 * std::pow(11.3, i)));
  for (const T x : std::vector(xs)) xs.push_back(-x);
  std::vector<T> ys(xs.size());
  for (std::size_t i = 0; i < xs.size(); ++i) ys[i] = static_cast<T>(i % 11) * T{0.75} - 2;

  constexpr std::size_t kCount = std::size(kMathCases);
  const DeviceArray<T> device_xs(xs);
  const DeviceArray<T> device_ys(ys);
  const std::vector<T> actual = compile_math_cases(type).results<T>(
      xs.size() * kCount, {2, static_cast<unsigned>(xs.size() / 2)}, device_xs.data(),
      device_ys.data());
  for (std::size_t i = 0; i < actual.size(); ++i) {
    const T x = xs[i / kCount];
    const T y = ys[i / kCount];
    const auto& [expression, exact] = kMathCases[i % kCount];
    EXPECT_TRUE(is_close(actual[i], exact(x, y)))
        << expression << " at " << x << ", " << y << " is " << actual[i] << ", not " << exact(x, y);
  }
}

TEST(Libdevice, MatchesLibmInSinglePrecision) { expect_libm_values<float>("float"); }

TEST(Libdevice, MatchesLibmInDoublePrecision) { expect_libm_values<double>("double"); }

}  // namespace
}  // namespace shoal::virtual_device::suite

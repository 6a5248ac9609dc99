#include <bit>
#include <cmath>
#include <cstdint>

#include "tests/virtual_device/arithmetic/lanewise.hpp"

namespace shoal::virtual_device {
namespace {

// Unlike std::fmin and std::fmax, PTX promises that -0 is less than +0.
template <typename T>
T minimum(T a, T b) {
  return std::isnan(b) || a < b || (a == b && std::signbit(a)) ? a : b;
}

template <typename T>
T maximum(T a, T b) {
  return std::isnan(b) || a > b || (a == b && !std::signbit(a)) ? a : b;
}

// NaN becomes 0.
template <typename T>
T saturate(T a) {
  return a > 0 ? minimum(a, T{1}) : T{0};
}

// The fast division multiplies by a reciprocal, which underflows beyond 2^126.
float divide_fast(float a, float b) {
  return std::abs(b) > 0x1p126F ? a * std::copysign(0.0F, b) : a / b;
}

// The seeds of double division and square root read and write only the upper word, and flush.
double upper_word(double a) {
  if (std::fpclassify(a) == FP_SUBNORMAL) return std::copysign(0.0, a);
  if (std::isnan(a)) return a;
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(a) & ~low_bits(32));
}

// These round in the host's current mode, which the warp sets from the instruction.
template <typename T, bool kFlush>
std::optional<Operation> find_exact(std::string_view name) {
  return find_named(
      name, {
                {"add", lanewise<kFlush>([](T a, T b) { return a + b; })},
                {"sub", lanewise<kFlush>([](T a, T b) { return a - b; })},
                {"mul", lanewise<kFlush>([](T a, T b) { return a * b; })},
                {"div", lanewise<kFlush>([](T a, T b) { return a / b; })},
                {"fma", lanewise<kFlush>([](T a, T b, T c) { return std::fma(a, b, c); })},
                {"rcp", lanewise<kFlush>([](T a) { return 1 / a; })},
                {"sqrt", lanewise<kFlush>([](T a) { return std::sqrt(a); })},
                {"neg", lanewise<kFlush>([](T a) { return -a; })},
                {"abs", lanewise<kFlush>([](T a) { return std::abs(a); })},
                {"min", lanewise<kFlush>([](T a, T b) { return minimum(a, b); })},
                {"max", lanewise<kFlush>([](T a, T b) { return maximum(a, b); })},
                {"copysign", lanewise<kFlush>([](T sign, T a) { return std::copysign(a, sign); })},
                {"sat", lanewise<kFlush>([](T a) { return saturate(a); })},
                {"rni", lanewise<kFlush>([](T a) { return std::nearbyint(a); })},
                {"rzi", lanewise<kFlush>([](T a) { return std::trunc(a); })},
                {"rmi", lanewise<kFlush>([](T a) { return std::floor(a); })},
                {"rpi", lanewise<kFlush>([](T a) { return std::ceil(a); })},
            });
}

template <typename T, bool kFlush>
std::optional<Operation> find_comparison(std::string_view name) {
  return find_named(
      name, {
                {"setp.eq", lanewise<kFlush>([](T a, T b) { return a == b; })},
                {"setp.ne", lanewise<kFlush>([](T a, T b) { return std::islessgreater(a, b); })},
                {"setp.lt", lanewise<kFlush>([](T a, T b) { return a < b; })},
                {"setp.le", lanewise<kFlush>([](T a, T b) { return a <= b; })},
                {"setp.gt", lanewise<kFlush>([](T a, T b) { return a > b; })},
                {"setp.ge", lanewise<kFlush>([](T a, T b) { return a >= b; })},
                {"setp.equ", lanewise<kFlush>([](T a, T b) { return !std::islessgreater(a, b); })},
                {"setp.neu", lanewise<kFlush>([](T a, T b) { return a != b; })},
                {"setp.ltu", lanewise<kFlush>([](T a, T b) { return !(a >= b); })},
                {"setp.leu", lanewise<kFlush>([](T a, T b) { return !(a > b); })},
                {"setp.gtu", lanewise<kFlush>([](T a, T b) { return !(a <= b); })},
                {"setp.geu", lanewise<kFlush>([](T a, T b) { return !(a < b); })},
                {"setp.num", lanewise<kFlush>([](T a, T b) { return !std::isunordered(a, b); })},
                {"setp.nan", lanewise<kFlush>([](T a, T b) { return std::isunordered(a, b); })},
            });
}

template <typename T>
std::optional<Operation> find_class_test(std::string_view name) {
  return find_named(name, {
                              {"testp.finite", lanewise([](T a) { return std::isfinite(a); })},
                              {"testp.infinite", lanewise([](T a) { return std::isinf(a); })},
                              {"testp.number", lanewise([](T a) { return !std::isnan(a); })},
                              {"testp.notanumber", lanewise([](T a) { return std::isnan(a); })},
                          });
}

// PTX bounds the error of these and no more, so the host's libm is one valid implementation.
template <bool kFlush>
std::optional<Operation> find_approximate_float(std::string_view name) {
  return find_named(
      name,
      {
          {"ex2.approx", lanewise<kFlush>([](float a) { return std::exp2(a); })},
          {"lg2.approx", lanewise<kFlush>([](float a) { return std::log2(a); })},
          {"sin.approx", lanewise<kFlush>([](float a) { return std::sin(a); })},
          {"cos.approx", lanewise<kFlush>([](float a) { return std::cos(a); })},
          {"tanh.approx", lanewise<kFlush>([](float a) { return std::tanh(a); })},
          {"rcp.approx", lanewise<kFlush>([](float a) { return 1 / a; })},
          {"sqrt.approx", lanewise<kFlush>([](float a) { return std::sqrt(a); })},
          {"rsqrt.approx", lanewise<kFlush>([](float a) { return 1 / std::sqrt(a); })},
          {"div.approx", lanewise<kFlush>([](float a, float b) { return divide_fast(a, b); })},
          {"div.full", lanewise<kFlush>([](float a, float b) { return a / b; })},
      });
}

std::optional<Operation> find_approximate_double(std::string_view name, bool flush) {
  if (!flush) {
    return find_named(name,
                      {{"rsqrt.approx", lanewise([](double a) { return 1 / std::sqrt(a); })}});
  }
  return find_named(
      name, {
                {"rcp.approx", lanewise([](double a) { return upper_word(1 / upper_word(a)); })},
                {"rsqrt.approx",
                 lanewise([](double a) { return upper_word(1 / std::sqrt(upper_word(a))); })},
            });
}

template <typename T, bool kFlush>
std::optional<Operation> find_of_type(std::string_view name) {
  if (name.starts_with("setp")) return find_comparison<T, kFlush>(name);
  if (name.starts_with("testp")) return find_class_test<T>(name);
  return find_exact<T, kFlush>(name == "mad" ? "fma" : name);
}

}  // namespace

std::optional<Operation> find_float_operation(std::string_view name, Type type, bool flush) {
  if (name == "mov" || name == "selp") return find_integer_operation(name, type);
  const bool approximate = name.ends_with(".approx") || name.ends_with(".full");
  if (type.bits == 64) {
    return approximate ? find_approximate_double(name, flush) : find_of_type<double, false>(name);
  }
  if (approximate) {
    return flush ? find_approximate_float<true>(name) : find_approximate_float<false>(name);
  }
  return flush ? find_of_type<float, true>(name) : find_of_type<float, false>(name);
}

}  // namespace shoal::virtual_device

#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "tests/virtual_device/arithmetic/lanewise.hpp"

namespace shoal::virtual_device {
namespace {

template <typename To, typename From>
To clamp_to_integer(From a) {
  using Limits = std::numeric_limits<To>;
  if (std::isnan(a)) {
    // PTX gives 0, or only the top bit if either type has 64 bits.
    const bool wide = sizeof(From) == 8 || sizeof(To) == 8;
    return static_cast<To>(wide ? std::uint64_t{1} << (8 * sizeof(To) - 1) : 0);
  }
  if (a <= static_cast<From>(Limits::min())) return Limits::min();
  if (a >= static_cast<From>(Limits::max())) return Limits::max();
  return static_cast<To>(a);
}

template <typename To, typename From>
Operation conversion(bool flush) {
  constexpr auto kCast = [](From a) { return static_cast<To>(a); };
  if constexpr (std::is_integral_v<To> && std::is_integral_v<From>) {
    return bitwise(1, kCast);
  } else if constexpr (std::is_integral_v<To>) {
    return lanewise([](From a) { return clamp_to_integer<To>(a); });
  } else if constexpr (std::is_integral_v<From>) {
    return lanewise(kCast);
  } else {
    return flush ? lanewise<true>(kCast) : lanewise(kCast);
  }
}

// Calls `visit` with a zero of the C++ type that corresponds to `type`.
template <typename Visit>
std::optional<Operation> with_type(Type type, const Visit& visit) {
  if (type.kind == Type::kFloat) return type.bits == 32 ? visit(0.0F) : visit(0.0);
  const bool is_signed = type.kind == Type::kSigned;
  switch (type.bits) {
    case 8: return is_signed ? visit(std::int8_t{}) : visit(std::uint8_t{});
    case 16: return is_signed ? visit(std::int16_t{}) : visit(std::uint16_t{});
    case 32: return is_signed ? visit(std::int32_t{}) : visit(std::uint32_t{});
    case 64: return is_signed ? visit(std::int64_t{}) : visit(std::uint64_t{});
    default: return std::nullopt;
  }
}

}  // namespace

std::optional<Operation> find_conversion(Type to, Type from, bool flush) {
  return with_type(to, [&]<typename To>(To) {
    return with_type(from, [&]<typename From>(From) { return conversion<To, From>(flush); });
  });
}

}  // namespace shoal::virtual_device

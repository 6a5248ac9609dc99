#include <algorithm>
#include <bit>
#include <cstdint>
#include <type_traits>

#include "tests/virtual_device/arithmetic/lanewise.hpp"

namespace shoal::virtual_device {
namespace {

using U32 = std::uint32_t;
using U64 = std::uint64_t;

template <typename T>
constexpr U32 kBits = 8 * sizeof(T);

template <typename T>
auto full_product(T a, T b) {
  if constexpr (sizeof(T) == 8) {
    return static_cast<std::conditional_t<std::is_signed_v<T>, __int128_t, __uint128_t>>(a) * b;
  } else {
    return static_cast<std::conditional_t<std::is_signed_v<T>, std::int64_t, U64>>(a) * b;
  }
}

template <typename T>
T high_product(T a, T b) {
  return static_cast<T>(full_product(a, b) >> kBits<T>);
}

// PTX leaves division by zero unspecified, but neither it nor MIN / -1 may trap on the host.
template <typename T>
T quotient(T a, T b) {
  if (b == 0) return static_cast<T>(-1);
  if (std::is_signed_v<T> && b == static_cast<T>(-1)) return static_cast<T>(-static_cast<U64>(a));
  return static_cast<T>(a / b);
}

template <typename T>
T modulus(T a, T b) {
  return static_cast<T>(static_cast<U64>(a) - static_cast<U64>(quotient(a, b)) * b);
}

template <typename T>
T shift_right(T a, U32 count) {
  if (count < kBits<T>) return static_cast<T>(a >> count);
  return std::is_signed_v<T> ? static_cast<T>(a >> (kBits<T> - 1)) : T{0};
}

template <typename T>
T extract_field(T a, U32 start, U32 length) {
  length &= 0xff;
  if (length == 0) return 0;
  const U64 field = static_cast<U64>(shift_right(a, start & 0xff)) & low_bits(length);
  return static_cast<T>(std::is_signed_v<T> ? sign_extend(field, std::min(length, 64U)) : field);
}

template <typename T>
T insert_field(T field, T base, U32 start, U32 length) {
  start &= 0xff;
  if (start >= kBits<T>) return base;
  const U64 mask = low_bits(length & 0xff) << start;
  return static_cast<T>((base & ~mask) | ((U64{field} << start) & mask));
}

template <typename T>
T reverse_bits(T a) {
  U64 reversed = 0;
  for (U32 bit = 0; bit < kBits<T>; ++bit) reversed = (reversed << 1) | ((a >> bit) & 1U);
  return static_cast<T>(reversed);
}

// The position of the highest bit that is not a sign bit, or all ones if there is none.
template <typename T>
U32 highest_bit(T a) {
  const auto bits = static_cast<U64>(a);
  return static_cast<U32>(std::bit_width(std::cmp_less(a, 0) ? ~bits : bits)) - 1;
}

template <typename T>
U32 shift_to_top(T a) {
  const U32 position = highest_bit(a);
  return position == ~0U ? position : kBits<T> - 1 - position;
}

U64 join(U32 low, U32 high) { return (U64{high} << 32) | low; }

U32 permute_bytes(U32 a, U32 b, U32 selectors) {
  U32 result = 0;
  for (U32 place = 0; place < 4; ++place) {
    const U32 selector = selectors >> (4 * place);
    U64 byte = (join(a, b) >> (8 * (selector & 7))) & 0xff;
    if ((selector & 8) != 0) byte = (byte >> 7) * 0xff;
    result |= static_cast<U32>(byte << (8 * place));
  }
  return result;
}

U32 funnel_left(U32 a, U32 b, U32 count) { return static_cast<U32>((join(a, b) << count) >> 32); }
U32 funnel_right(U32 a, U32 b, U32 count) { return static_cast<U32>(join(a, b) >> count); }

U32 bit_mask(U32 start, U32 length) {
  return static_cast<U32>(low_bits(length) << std::min(start, 32U));
}

// Operations whose result is the same for signed and unsigned operands. Taking U64 arguments
// keeps C++ from promoting to int, whose overflow is undefined.
template <typename T>
std::optional<Operation> find_modular(std::string_view name) {
  return find_named(
      name,
      {
          {"mov", bitwise(1, [](T a) { return a; })},
          {"selp", bitwise(2, [](T a, T b, bool first) { return first ? a : b; })},
          {"and", bitwise(2, [](T a, T b) -> T { return a & b; })},
          {"or", bitwise(2, [](T a, T b) -> T { return a | b; })},
          {"xor", bitwise(2, [](T a, T b) -> T { return a ^ b; })},
          {"not", bitwise(1, [](T a) -> T { return ~a; })},
          {"shl", bitwise(1, [](U64 a, U32 n) -> T { return n < kBits<T> ? a << n : 0; })},
          {"bfi", bitwise(2, [](T a, T b, U32 at, U32 n) { return insert_field(a, b, at, n); })},
          {"brev", bitwise(1, [](T a) { return reverse_bits(a); })},
          {"popc", lanewise([](T a) { return std::popcount(a); })},
          {"clz", lanewise([](T a) { return std::countl_zero(a); })},
          {"add", lanewise([](U64 a, U64 b) -> T { return a + b; })},
          {"sub", lanewise([](U64 a, U64 b) -> T { return a - b; })},
          {"neg", lanewise([](U64 a) -> T { return -a; })},
          {"mul.lo", lanewise([](T a, T b) -> T { return U64{a} * b; })},
          {"mad.lo", lanewise([](T a, T b, T c) -> T { return U64{a} * b + c; })},
          {"setp.eq", lanewise([](T a, T b) { return a == b; })},
          {"setp.ne", lanewise([](T a, T b) { return a != b; })},
      });
}

template <typename T>
std::optional<Operation> find_ordered(std::string_view name) {
  return find_named(
      name,
      {
          {"shr", bitwise(1, [](T a, U32 n) { return shift_right(a, n); })},
          {"bfe", bitwise(1, [](T a, U32 at, U32 n) { return extract_field(a, at, n); })},
          {"bfind", lanewise([](T a) { return highest_bit(a); })},
          {"bfind.shiftamt", lanewise([](T a) { return shift_to_top(a); })},
          {"abs",
           lanewise([](T a) -> T { return std::cmp_less(a, 0) ? -static_cast<U64>(a) : a; })},
          {"min", lanewise([](T a, T b) { return std::min(a, b); })},
          {"max", lanewise([](T a, T b) { return std::max(a, b); })},
          {"mul.hi", lanewise([](T a, T b) { return high_product(a, b); })},
          {"mad.hi", lanewise([](T a, T b, U64 c) -> T { return high_product(a, b) + c; })},
          {"mul.wide", lanewise([](T a, T b) -> U64 { return full_product(a, b); })},
          {"mad.wide", lanewise([](T a, T b, U64 c) -> U64 { return full_product(a, b) + c; })},
          {"div", lanewise([](T a, T b) { return quotient(a, b); })},
          {"rem", lanewise([](T a, T b) { return modulus(a, b); })},
          {"setp.lt", lanewise([](T a, T b) { return a < b; })},
          {"setp.le", lanewise([](T a, T b) { return a <= b; })},
          {"setp.gt", lanewise([](T a, T b) { return a > b; })},
          {"setp.ge", lanewise([](T a, T b) { return a >= b; })},
      });
}

// The parts into which the decoder splits atomics and carry chains.
template <typename T>
std::optional<Operation> find_part(std::string_view name) {
  return find_named(
      name,
      {
          {"exch", bitwise(2, [](T /*old*/, T b) { return b; })},
          {"cas", lanewise([](T old, T expected, T b) { return old == expected ? b : old; })},
          {"inc", lanewise([](T old, T top) -> T { return old >= top ? 0 : old + 1; })},
          {"dec",
           lanewise([](T old, T top) -> T { return old == 0 || old > top ? top : old - 1; })},
          {"add/result", lanewise([](T a, T b, bool carry) -> T { return a + b + T{carry}; })},
          {"sub/result", lanewise([](T a, T b, bool carry) -> T { return a - b - T{carry}; })},
          {"add/carry", lanewise([](T a, T b, bool carry) { return carry ? a >= ~b : a > ~b; })},
          {"sub/carry", lanewise([](T a, T b, bool carry) { return carry ? a <= b : a < b; })},
      });
}

std::optional<Operation> find_32_bit(std::string_view name) {
  return find_named(
      name,
      {
          {"prmt", bitwise(2, [](U32 a, U32 b, U32 c) { return permute_bytes(a, b, c); })},
          {"shf.l.wrap", bitwise(2, [](U32 a, U32 b, U32 n) { return funnel_left(a, b, n % 32); })},
          {"shf.r.wrap",
           bitwise(2, [](U32 a, U32 b, U32 n) { return funnel_right(a, b, n % 32); })},
          {"shf.l.clamp",
           bitwise(2, [](U32 a, U32 b, U32 n) { return funnel_left(a, b, std::min(n, 32U)); })},
          {"shf.r.clamp",
           bitwise(2, [](U32 a, U32 b, U32 n) { return funnel_right(a, b, std::min(n, 32U)); })},
          {"bmsk.clamp", lanewise([](U32 at, U32 n) { return bit_mask(at, n); })},
          {"bmsk.wrap", lanewise([](U32 at, U32 n) { return bit_mask(at % 32, n % 32); })},
      });
}

std::optional<Operation> find_logical(std::string_view name) {
  return find_named(name, {
                              {"mov", bitwise(1, [](bool a) { return a; })},
                              {"not", bitwise(1, [](bool a) { return !a; })},
                              {"and", bitwise(2, [](bool a, bool b) { return a && b; })},
                              {"or", bitwise(2, [](bool a, bool b) { return a || b; })},
                              {"xor", bitwise(2, [](bool a, bool b) { return a != b; })},
                          });
}

template <typename T>
std::optional<Operation> find_of_width(std::string_view name, bool is_signed) {
  if (const auto operation = find_modular<T>(name)) return operation;
  if constexpr (sizeof(T) >= 4) {
    if (const auto operation = find_part<T>(name)) return operation;
  }
  return is_signed ? find_ordered<std::make_signed_t<T>>(name) : find_ordered<T>(name);
}

}  // namespace

std::optional<Operation> find_integer_operation(std::string_view name, Type type) {
  const bool is_signed = type.kind == Type::kSigned;
  switch (type.bits) {
    case 1: return find_logical(name);
    case 16: return find_of_width<std::uint16_t>(name, is_signed);
    case 32:
      if (const auto operation = find_32_bit(name)) return operation;
      return find_of_width<U32>(name, is_signed);
    case 64: return find_of_width<U64>(name, is_signed);
    default: return std::nullopt;
  }
}

}  // namespace shoal::virtual_device

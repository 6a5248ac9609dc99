#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "tests/virtual_device/arithmetic/lanes.hpp"

namespace shoal::virtual_device {

// A PTX type. The untyped .bN behave as .uN.
struct Type {
  enum Kind { kPredicate, kUnsigned, kSigned, kFloat };
  Kind kind = kUnsigned;
  unsigned bits = 64;

  bool operator==(const Type&) const = default;
};

inline constexpr Type kPredicateType{Type::kPredicate, 1};
inline constexpr Type kU32{Type::kUnsigned, 32};
inline constexpr Type kU64{Type::kUnsigned, 64};

inline constexpr unsigned kMaxSources = 4;
using Sources = std::array<const Lanes*, kMaxSources>;

// A pure function of up to four registers. It runs on every lane, active or not, so it must
// accept any bits.
struct Operation {
  Lanes (*compute)(const Sources&) = nullptr;
  unsigned arity = 0;
  // How many leading sources only lend single bits to the result, as in a move, mask or shift.
  // A never-written bit in any other source spoils the whole result.
  unsigned bitwise_sources = 0;
};

// `name` is the opcode without type, rounding, .ftz and .sat, such as "mul.hi" or "setp.lt".
std::optional<Operation> find_integer_operation(std::string_view name, Type type);
std::optional<Operation> find_float_operation(std::string_view name, Type type, bool flush);

// A float bound for an integer type must already have been rounded to a whole number.
std::optional<Operation> find_conversion(Type to, Type from, bool flush);

}  // namespace shoal::virtual_device

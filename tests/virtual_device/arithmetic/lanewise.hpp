#pragma once

#include <bit>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string_view>
#include <type_traits>
#include <utility>

#include "tests/virtual_device/arithmetic/operation.hpp"

// Turns a scalar lambda into an Operation, whose loop over the lanes the compiler can vectorise.
namespace shoal::virtual_device {

constexpr std::uint32_t flush_subnormal(std::uint32_t bits) {
  return (bits & 0x7f80'0000U) == 0 ? bits & 0x8000'0000U : bits;
}

template <typename T, bool kFlush>
T from_bits(std::uint64_t bits) {
  if constexpr (std::is_same_v<T, float>) {
    const auto word = static_cast<std::uint32_t>(bits);
    return std::bit_cast<float>(kFlush ? flush_subnormal(word) : word);
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<double>(bits);
  } else if constexpr (std::is_same_v<T, bool>) {
    return (bits & 1) != 0;
  } else {
    return static_cast<T>(bits);
  }
}

template <bool kFlush, typename T>
std::uint64_t to_bits(T value) {
  if constexpr (std::is_same_v<T, float>) {
    const auto word = std::bit_cast<std::uint32_t>(value);
    return kFlush ? flush_subnormal(word) : word;
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<std::uint64_t>(value);
  } else {
    return static_cast<std::uint64_t>(value);
  }
}

template <bool kFlush, typename Function, typename Signature = decltype(&Function::operator())>
struct LaneLoop;

template <bool kFlush, typename Function, typename Result, typename... Arguments>
struct LaneLoop<kFlush, Function, Result (Function::*)(Arguments...) const> {
  static constexpr unsigned kArity = sizeof...(Arguments);

  static Lanes compute(const Sources& sources) {
    return apply(sources, std::index_sequence_for<Arguments...>{});
  }

  template <std::size_t... kIndex>
  static Lanes apply(const Sources sources, std::index_sequence<kIndex...> /*indices*/) {
    Lanes result;
    for (unsigned lane = 0; lane < kWarpSize; ++lane) {
      result[lane] =
          to_bits<kFlush>(Function{}(from_bits<Arguments, kFlush>((*sources[kIndex])[lane])...));
    }
    return result;
  }
};

// kFlush is PTX's .ftz: subnormal floats, in or out, become zeros of the same sign.
template <bool kFlush = false, typename Function>
constexpr Operation lanewise(Function /*function*/) {
  using Loop = LaneLoop<kFlush, Function>;
  return {&Loop::compute, Loop::kArity};
}

template <typename Function>
constexpr Operation bitwise(unsigned bitwise_sources, Function function) {
  Operation operation = lanewise(function);
  operation.bitwise_sources = bitwise_sources;
  return operation;
}

struct NamedOperation {
  std::string_view name;
  Operation operation;
};

inline std::optional<Operation> find_named(std::string_view name,
                                           std::initializer_list<NamedOperation> table) {
  for (const NamedOperation& entry : table) {
    if (entry.name == name) return entry.operation;
  }
  return std::nullopt;
}

}  // namespace shoal::virtual_device

#pragma once

#include <array>
#include <cstddef>
#include <string>

#include "kernels/schemes/scheme.hpp"

// The choices that users make by name, in the model file or with an option.

namespace shoal {

using kernels::Scheme;
enum class Precision { kSingle, kDouble };
enum class Record { kBefore, kAfter };
enum class BackendChoice { kAuto, kCuda, kCpu, kReference };
enum class ReportedTimes { kAll, kEnd };

constexpr auto names_of(Scheme /*family*/) {
  std::array<const char*, kernels::count_schemes()> names{};
  for (int i = 0; const char*& name : names) name = traits_of(static_cast<Scheme>(i++)).name;
  return names;
}
constexpr auto names_of(Precision /*family*/) { return std::array{"single", "double"}; }
constexpr auto names_of(Record /*family*/) { return std::array{"before", "after"}; }
constexpr auto names_of(BackendChoice /*family*/) {
  return std::array{"auto", "cuda", "cpu", "reference"};
}
constexpr auto names_of(ReportedTimes /*family*/) { return std::array{"all", "end"}; }

template <class Choice>
inline constexpr auto kNamesOf = names_of(Choice{});

template <class Choice>
std::string name_of(Choice choice) {
  return names_of(choice).at(static_cast<std::size_t>(choice));
}

}  // namespace shoal

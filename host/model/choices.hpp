#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "host/model/place.hpp"
#include "host/support/text.hpp"

// The choices that users make by name, in the model file or on the command line.

namespace shoal {

enum class Scheme { kHeun, kEuler, kMilstein, kImplicit };
enum class Precision { kSingle, kDouble };
enum class Record { kBefore, kAfter };
enum class BackendChoice { kAuto, kCuda, kCpu, kReference };

constexpr auto names_of(Scheme /*family*/) {
  return std::array{"heun", "euler", "milstein", "implicit"};
}
constexpr auto names_of(Precision /*family*/) { return std::array{"single", "double"}; }
constexpr auto names_of(Record /*family*/) { return std::array{"before", "after"}; }
constexpr auto names_of(BackendChoice /*family*/) {
  return std::array{"auto", "cuda", "cpu", "reference"};
}

template <class Choice>
std::string name_of(Choice choice) {
  return names_of(choice).at(static_cast<std::size_t>(choice));
}

/// The position of the place's text among `known`; anything else is refused.
inline std::size_t position_among(const Place& place, const std::vector<std::string>& known) {
  for (std::size_t i = 0; i < known.size(); ++i)
    if (place.text == known[i]) return i;
  place.refuse("unknown choice", suggestion(place.text, known));
}

template <class Choice>
Choice parse_choice(const Place& place) {
  const auto names = names_of(Choice{});
  return static_cast<Choice>(position_among(place, {names.begin(), names.end()}));
}

}  // namespace shoal

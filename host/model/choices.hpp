#pragma once

#include <string>
#include <vector>

#include "host/model/place.hpp"
#include "host/options/choices.hpp"
#include "host/support/text.hpp"

// Reading a choice from the name that a user wrote.

namespace shoal {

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

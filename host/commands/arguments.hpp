#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/model/place.hpp"

namespace shoal::sharing {
class Ranks;
}

namespace shoal::commands {

struct Flag {
  std::string name;   ///< With its dashes.
  std::string value;  ///< What its value is called in the help; empty for a switch.
  std::string help;
  bool repeats = false;
};

/// What the user typed, still as text.
struct Arguments {
  std::vector<std::string> words;  ///< The whole command line, from "shoal" on, if any.
  std::string model;
  std::map<std::string, std::vector<std::string>> flags;  ///< Those that were given.
  sharing::Ranks* ranks = nullptr;  ///< Set if a launcher gave them to several processes.

  bool has(const std::string& flag) const { return flags.contains(flag); }

  std::vector<Place> all(const std::string& flag) const {
    std::vector<Place> places;
    if (const auto given = flags.find(flag); given != flags.end())
      for (const std::string& text : given->second) places.push_back({.key = flag, .text = text});
    return places;
  }

  std::optional<Place> one(const std::string& flag) const {
    if (!has(flag)) return std::nullopt;
    return all(flag).back();
  }
};

}  // namespace shoal::commands

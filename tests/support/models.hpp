#pragma once

#include <string>

#include "host/reader/reader.hpp"
#include "host/support/errors.hpp"

namespace shoal::testing {

inline std::string example_path(const std::string& name) {
  return SHOAL_SOURCE_DIR "/examples/" + name + ".toml";
}

inline Model example(const std::string& name) { return load_model(example_path(name)); }

/// The message with which an action is refused.
template <class Error = InputError, class Action>
std::string refusal(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "(not refused)";
}

}  // namespace shoal::testing

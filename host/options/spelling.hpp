#pragma once

#include <string>
#include <string_view>

#include "host/options/table.hpp"
#include "host/support/message.hpp"

// How messages name options: as flags for the command line, and as keywords for Python and C++.

namespace shoal {
namespace options {

/// Such as "--t-end", or "--no-pilot".
std::string flag_of(const Row& row);
/// The option's name alone.
Message mention(const Row& row);
/// The option with a value, which is given as the command line takes it.
Message mention(const Row& row, std::string_view value);
/// The option's entry for one name, such as a parameter among the assignments.
Message mention_entry(const Row& row, std::string_view name);

std::string_view name_of(Command command);
/// The row's help, or else its choices.
std::string help_of(const Row& row);
/// Such as "run, scan and solve".
std::string names_of_commands(unsigned commands);
/// What to do instead of giving the option to a command that does not take it.
Message remedy_elsewhere(const Row& row);

}  // namespace options

/// `--t-end`, or `t_end`.
inline Message option(options::Name name) { return mention(name.row()); }

/// `--t-end 50`, or `t_end=50`.
template <class Value>
Message option(options::Name name, const Value& value) {
  return mention(name.row(), fmt::to_string(value));
}

}  // namespace shoal

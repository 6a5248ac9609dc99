#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "host/options/spelling.hpp"
#include "host/studies/grid.hpp"

namespace shoal::commands {

/// A number as a caller gives it. Text is an expression without names, such as "1/3".
using Numeral = std::variant<std::uint64_t, double, std::string>;

struct ParameterRange {
  std::string name;
  double low = 0;
  double high = 0;
};

struct Goal {
  std::string quantity;
  double target = 0;
};

/// What a caller asks of one command, checked against the table of options. The command line, C++
/// and Python each fill one in, so all of them get the same refusals.
class Request {
 public:
  explicit Request(options::Command command) : command_(command) {}

  options::Command command() const { return command_; }

  // Each of these refuses an option that the command does not take, and a value that its row does
  // not allow. A later value replaces an earlier one, except that assignments and axes add up.

  /// Takes a value of any type as text. A switch ignores the text.
  void give_text(const options::Row& row, const std::string& text);
  void give_number(const options::Row& row, const Numeral& number);
  void give_assignment(const options::Row& row, const std::string& name, const Numeral& number);
  /// A single value that is text may be a whole list or range, such as "0:1:11".
  void give_axis(const options::Row& row, const std::string& name,
                 const std::vector<Numeral>& numbers);
  void give_range(const options::Row& row, const std::string& name, const Numeral& low,
                  const Numeral& high);

  /// How often the option was given.
  std::size_t count(options::Name name) const {
    const auto entry = entries_.find(name.row().name);
    return entry == entries_.end() ? 0 : entry->second.count;
  }
  bool has(options::Name name) const { return count(name) > 0; }
  /// The option with the text of its value, for a refusal.
  Place place(options::Name name) const;

  /// The option's value if it was given, in the type that its row states.
  template <options::Name name>
  auto get() const {
    using Type = std::variant_alternative_t<alternative_for(name.row().type), Value>;
    const auto entry = entries_.find(name.row().name);
    return entry == entries_.end() ? std::nullopt
                                   : std::optional(std::get<Type>(entry->second.value));
  }

  template <options::Name name, class Choice>
  std::optional<Choice> choice() const {
    static_assert(
        std::ranges::equal(name.row().choices, kNamesOf<Choice>,
                           [](std::string_view a, std::string_view b) { return a == b; }));
    const auto position = get<name>();
    return position ? std::optional(static_cast<Choice>(*position)) : std::nullopt;
  }

  /// The options that were given and whose rows say Setting::kAsGiven, by their flags.
  std::map<std::string, std::string> settings_as_given() const;

 private:
  using Value = std::variant<bool, std::uint64_t, double, std::string, std::vector<int>, Overrides,
                             std::vector<Axis>, ParameterRange, Goal>;
  struct Entry {
    Value value;
    std::string text;
    std::size_t count = 0;
  };

  template <class T>
  static constexpr std::size_t index_of() {
    return []<class... Types>(std::variant<Types...>*) {
      return std::variant<std::type_identity<Types>...>(std::type_identity<T>()).index();
    }(static_cast<Value*>(nullptr));
  }

  static constexpr std::size_t alternative_for(options::Type type) {
    using enum options::Type;
    switch (type) {
      case kSwitch:
      case kOffSwitch: return index_of<bool>();
      case kCount:
      case kSeed:
      case kChoice: return index_of<std::uint64_t>();
      case kNumber:
      case kPositive: return index_of<double>();
      case kText:
      case kPath: return index_of<std::string>();
      case kDevices: return index_of<std::vector<int>>();
      case kAssignments: return index_of<Overrides>();
      case kAxes: return index_of<std::vector<Axis>>();
      case kRange: return index_of<ParameterRange>();
      case kEquation: return index_of<Goal>();
    }
    return std::variant_npos;
  }

  /// Refuses an option that the command does not take.
  Entry& enter(const options::Row& row, std::string text);

  options::Command command_;
  std::map<std::string_view, Entry> entries_;  ///< By the option's name.
};

}  // namespace shoal::commands

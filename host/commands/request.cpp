#include "host/commands/request.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "host/ensemble/experiment.hpp"
#include "host/reader/parser.hpp"

namespace shoal::commands {
namespace {

using options::Row;
using options::Type;

std::string text_of(const Numeral& number) {
  return std::visit([](const auto& value) { return fmt::to_string(value); }, number);
}

double value_of(const Numeral& number, const Message& given_with) {
  if (const auto* whole = std::get_if<std::uint64_t>(&number)) return static_cast<double>(*whole);
  const auto* real = std::get_if<double>(&number);
  if (real && std::isfinite(*real)) return *real;
  const Place place = Place::of(given_with, text_of(number));
  if (real) place.refuse("this is not finite", "Give a finite number.");
  return parse_number(place);
}

/// Whole numbers and digits are taken exactly. Anything else, such as 1e6, must be exact as a
/// double.
std::uint64_t seed_of(const Numeral& number, const Row& row) {
  if (const auto* whole = std::get_if<std::uint64_t>(&number)) return *whole;
  const std::string text = text_of(number);
  std::uint64_t seed = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, seed);
  if (error == std::errc{} && stop == end) return seed;
  return whole_number(value_of(number, mention(row)), 0, std::uint64_t{1} << 53,
                      Place::of(mention(row), text));
}

/// An empty list stands for all.
std::vector<int> parse_devices(const Row& row, const Place& place) {
  constexpr std::uint64_t kMostDevices = 1024;
  std::vector<int> numbers;
  for (std::size_t start = 0; place.text != "all" && start <= place.text.size();) {
    const std::size_t end = std::min(place.text.find(',', start), place.text.size());
    const Place item = place.with_text(place.text.substr(start, end - start));
    if (item.text.find_first_of("0123456789") == std::string::npos ||
        item.text.find_first_not_of("0123456789 ") != std::string::npos)
      place.refuse("this is no list of GPUs",
                   {"Give their numbers, as in {}, or all.", mention(row, row.example)});
    const auto number = static_cast<int>(whole_number(parse_number(item), 0, kMostDevices, item));
    if (std::ranges::count(numbers, number) > 0)
      place.refuse(fmt::format("GPU {} is named twice", number), "Name each once.");
    numbers.push_back(number);
    start = end + 1;
  }
  return numbers;
}

Message example_of(const Row& row) { return {"For example: {}", mention(row, row.example)}; }

std::string without_spaces(std::string name) {
  std::erase(name, ' ');
  return name;
}

/// The two sides of NAME=VALUE.
std::pair<std::string, std::string> split_assignment(const Row& row, const Place& place) {
  const std::size_t equals = place.text.find('=');
  if (equals == std::string::npos)
    place.refuse("this needs a name, '=' and a value", example_of(row));
  return {without_spaces(place.text.substr(0, equals)), place.text.substr(equals + 1)};
}

Goal parse_goal(const Row& row, const Place& place) {
  if (place.text.find_first_of("<>") != std::string::npos)
    place.refuse("this is no equation",
                 fmt::format(R"(Ask where the limit is reached, as in "{}")", row.example));
  const auto [quantity, target] = split_assignment(row, place);
  return {quantity, value_of(target, mention_entry(row, quantity))};
}

}  // namespace

Request::Entry& Request::enter(const Row& row, std::string text) {
  if (!row.is_for(command_))
    Place::of(mention(row), std::move(text))
        .refuse("this is for " + options::names_of_commands(row.commands), remedy_elsewhere(row));
  Entry& entry = entries_[row.name];
  entry.text = std::move(text);
  ++entry.count;
  return entry;
}

void Request::give_text(const Row& row, const std::string& text) {
  const Place place = Place::of(mention(row), text);
  // An option that the command does not take is refused before its value is looked at.
  if (!row.is_for(command_)) enter(row, row.is_switch() ? "" : text);
  switch (row.type) {
    case Type::kSwitch: enter(row, "").value = true; break;
    case Type::kOffSwitch: enter(row, "").value = false; break;
    case Type::kCount:
    case Type::kSeed:
    case Type::kNumber:
    case Type::kPositive: give_number(row, text); break;
    case Type::kChoice:
      enter(row, text).value =
          std::uint64_t{position_among(place, {row.choices.begin(), row.choices.end()})};
      break;
    case Type::kText:
    case Type::kPath: enter(row, text).value = text; break;
    case Type::kDevices: enter(row, text).value = parse_devices(row, place); break;
    case Type::kEquation: enter(row, text).value = parse_goal(row, place); break;
    case Type::kAssignments: {
      const auto [name, number] = split_assignment(row, place);
      give_assignment(row, name, number);
      break;
    }
    case Type::kAxes: {
      const auto [name, numbers] = split_assignment(row, place);
      give_axis(row, name, {numbers});
      break;
    }
    case Type::kRange: {
      const auto [name, ends] = split_assignment(row, place);
      if (std::ranges::count(ends, ':') != 1)
        Place::of(mention_entry(row, name), ends).refuse("a range is LO:HI", example_of(row));
      give_range(row, name, ends.substr(0, ends.find(':')), ends.substr(ends.find(':') + 1));
    }
  }
}

void Request::give_number(const Row& row, const Numeral& number) {
  Entry& entry = enter(row, text_of(number));
  if (row.type == Type::kSeed) {
    entry.value = seed_of(number, row);
    return;
  }
  const Place place = Place::of(mention(row), entry.text);
  const double value = value_of(number, mention(row));
  if (row.type == Type::kCount) {
    entry.value = whole_number(value, row.least, row.most, place);
  } else {
    entry.value =
        row.type == Type::kPositive ? checked(value, Requirement::Range::kPositive, place) : value;
  }
}

void Request::give_assignment(const Row& row, const std::string& name, const Numeral& number) {
  Entry& entry = enter(row, "");
  if (entry.count == 1) entry.value = Overrides();
  std::get<Overrides>(entry.value)[without_spaces(name)] =
      value_of(number, mention_entry(row, name));
}

void Request::give_axis(const Row& row, const std::string& name,
                        const std::vector<Numeral>& numbers) {
  Entry& entry = enter(row, "");
  if (entry.count == 1) entry.value = std::vector<Axis>();
  const Message given_with = mention_entry(row, name);
  Axis& axis = std::get<std::vector<Axis>>(entry.value).emplace_back(Axis{without_spaces(name)});
  for (const Numeral& number : numbers) {
    if (const auto* text = std::get_if<std::string>(&number)) {
      std::ranges::copy(parse_axis_values(Place::of(given_with, *text)),
                        std::back_inserter(axis.values));
    } else {
      axis.values.push_back(value_of(number, given_with));
    }
  }
}

void Request::give_range(const Row& row, const std::string& name, const Numeral& low,
                         const Numeral& high) {
  const Message given_with = mention_entry(row, name);
  enter(row, fmt::format("{}={}:{}", name, text_of(low), text_of(high))).value =
      ParameterRange{without_spaces(name), value_of(low, given_with), value_of(high, given_with)};
}

Place Request::place(options::Name name) const {
  const auto entry = entries_.find(name.row().name);
  return Place::of(mention(name.row()), entry == entries_.end() ? "" : entry->second.text);
}

std::map<std::string, std::string> Request::settings_as_given() const {
  std::map<std::string, std::string> settings;
  for (const Row& row : options::kTable) {
    if (row.setting != options::Setting::kAsGiven || !entries_.contains(row.name)) continue;
    const Entry& entry = entries_.at(row.name);
    std::string& setting = settings[flag_of(row)] = row.is_switch() ? "given" : entry.text;
    // A number is stored by its value, so that 1e-2 and 0.01 are the same setting.
    if (const auto* real = std::get_if<double>(&entry.value)) setting = fmt::to_string(*real);
    if (const auto* whole = std::get_if<std::uint64_t>(&entry.value);
        whole && row.type != Type::kChoice)
      setting = fmt::to_string(*whole);
  }
  return settings;
}

}  // namespace shoal::commands

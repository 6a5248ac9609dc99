#include "host/output/document.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/output/json.hpp"
#include "host/support/errors.hpp"

namespace shoal {
namespace {

[[noreturn]] void refuse_pointer(const std::string& pointer, const char* problem) {
  throw InputError(fmt::format(
      "{}: {}\n  Give a JSON pointer into the result's document, such as /run/dt for a number or "
      "/time for an array.",
      pointer, problem));
}

const Json& field_at(const Json& tree, const std::string& pointer) {
  try {
    return tree.at(Json::json_pointer(pointer));
  } catch (const Json::exception&) {
    refuse_pointer(pointer, "the result has no such field");
  }
}

double number_in(const Json& value, const std::string& pointer) {
  if (value.is_null()) return NAN;
  if (value.is_boolean()) return value.get<bool>() ? 1 : 0;
  if (!value.is_number()) refuse_pointer(pointer, "this holds something other than a number");
  const auto number = value.get<double>();
  return std::isfinite(number) ? number : NAN;
}

}  // namespace

Document::Document(Json tree) : tree_(std::make_shared<Json>(std::move(tree))) {}

Document Document::parse(const std::string& text) { return Document(Json::parse(text)); }

std::string Document::text() const {
  if (!tree_->contains("points")) return to_text(*tree_) + '\n';
  std::string text;
  for (const auto& [name, value] : tree_->items()) {
    text += fmt::format("{}\"{}\":", text.empty() ? '{' : ',', name);
    if (name != "points") {
      text += to_text(value);
      continue;
    }
    text += '[';
    for (const char* separator = "\n"; const Json& point : value)
      text.append(std::exchange(separator, ",\n")).append(to_text(point));
    text += "\n]";
  }
  return text + "}\n";
}

double Document::number(const std::string& pointer) const {
  return number_in(field_at(*tree_, pointer), pointer);
}

std::vector<double> Document::numbers(const std::string& pointer) const {
  const Json& array = field_at(*tree_, pointer);
  if (!array.is_array()) refuse_pointer(pointer, "this is not an array");
  std::vector<double> values;
  values.reserve(array.size());
  for (const Json& value : array) values.push_back(number_in(value, pointer));
  return values;
}

}  // namespace shoal

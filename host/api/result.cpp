#include <nlohmann/json.hpp>

#include <limits>

#include "host/api/result_content.hpp"

namespace shoal::api {
namespace {

using Json = nlohmann::ordered_json;

[[noreturn]] void refuse(const std::string& pointer, const char* problem) {
  throw InputError(pointer + ": " + problem +
                   "\n  Give a JSON pointer into the result's document, such as /run/dt for a "
                   "number or /time for an array.");
}

const Json& find(const Result::Content& content, const std::string& pointer) {
  std::call_once(content.parsed,
                 [&] { content.document = std::make_shared<Json>(Json::parse(content.json)); });
  try {
    return content.document->at(Json::json_pointer(pointer));
  } catch (const Json::exception&) {
    refuse(pointer, "the result has no such field");
  }
}

double number_in(const Json& value, const std::string& pointer) {
  if (value.is_null()) return std::numeric_limits<double>::quiet_NaN();
  if (value.is_boolean()) return value.get<bool>() ? 1 : 0;
  if (!value.is_number()) refuse(pointer, "this holds something other than a number");
  return value.get<double>();
}

}  // namespace

bool Result::succeeded() const { return content_->succeeded; }
const std::vector<std::string>& Result::warnings() const { return content_->warnings; }
const std::string& Result::json() const { return content_->json; }
const std::string& Result::text() const { return content_->text; }
std::string Result::html() const { return content_->page ? report::html(content_->page()) : ""; }

double Result::number(const std::string& pointer) const {
  return number_in(find(*content_, pointer), pointer);
}

std::vector<double> Result::numbers(const std::string& pointer) const {
  const Json& array = find(*content_, pointer);
  if (!array.is_array()) refuse(pointer, "this is not an array");
  std::vector<double> values;
  values.reserve(array.size());
  for (const Json& value : array) values.push_back(number_in(value, pointer));
  return values;
}

}  // namespace shoal::api

#include "host/api/request.hpp"

#include "host/api/keywords.hpp"

namespace shoal::api {
namespace {

using commands::Request;
using options::Row;

void give(Request& request, const Row& row, const Number& number) {
  request.give_number(row, number.value());
}

void give(Request& request, const Row& row, const std::string& text) {
  request.give_text(row, text);
}

void give(Request& request, const Row& row, const std::filesystem::path& path) {
  request.give_text(row, path.native());
}

void give(Request& request, const Row& row, bool is_on) {
  if (is_on != (row.type == options::Type::kOffSwitch)) request.give_text(row, "");
}

void give(Request& request, const Row& row, const std::map<std::string, Number>& assignments) {
  for (const auto& [name, number] : assignments) request.give_assignment(row, name, number.value());
}

template <class Value>
void give(Request& request, const Row& row, const std::optional<Value>& value) {
  if (value) give(request, row, *value);
}

}  // namespace

Request request_of(options::Command command, const Options& given) {
  Request request(command);
  for_each_keyword(
      [&](options::Name name, auto member) { give(request, name.row(), given.*member); });
  return request;
}

void add_axes(const std::vector<Axis>& vary, Request& request) {
  for (const Axis& axis : vary) {
    std::vector<commands::Numeral> numbers;
    numbers.reserve(axis.values.size());
    for (const Number& number : axis.values) numbers.push_back(number.value());
    request.give_axis(options::Name("vary").row(), axis.name, numbers);
  }
}

void add_question(const Question& question, Request& request) {
  request.give_range(options::Name("for").row(), question.parameter, question.low.value(),
                     question.high.value());
  give(request, options::Name("where").row(), question.where);
  give(request, options::Name("minimize").row(), question.minimize);
  give(request, options::Name("maximize").row(), question.maximize);
}

}  // namespace shoal::api

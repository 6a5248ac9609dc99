#include "tests/virtual_device/ptx/module.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace shoal::virtual_device {
namespace {

std::vector<Declaration> parse_parameter_list(Cursor& cursor) {
  std::vector<Declaration> parameters;
  if (!cursor.accept("(")) return parameters;
  while (!cursor.accept(")")) {
    parameters.push_back(parse_parameter(cursor));
    cursor.accept(",");
  }
  return parameters;
}

void parse_function_directive(Cursor& cursor, Function& function) {
  const std::string_view directive = cursor.next();
  if (directive == ".maxntid") {
    std::uint64_t threads = cursor.next_integer();
    while (cursor.accept(",")) threads *= cursor.next_integer();
    function.max_threads = std::min<std::uint64_t>(threads, kMaxThreadsPerBlock);
  } else if (directive == ".minnctapersm" || directive == ".maxnreg") {
    cursor.next_integer();
  } else if (directive != ".noreturn") {
    throw PtxError(cursor.line(), fmt::format("unknown directive '{}'", directive));
  }
}

Function parse_function(Cursor& cursor) {
  Function function;
  function.is_kernel = cursor.next() == ".entry";
  function.results = parse_parameter_list(cursor);
  function.name = cursor.next();
  function.parameters = parse_parameter_list(cursor);
  while (cursor.peek().starts_with('.')) parse_function_directive(cursor, function);
  if (!cursor.accept(";")) function.body = cursor.next_braces();
  return function;
}

}  // namespace

std::optional<Space> parse_space(std::string_view name) {
  if (name == "global") return Space::kGlobal;
  if (name == "const") return Space::kConst;
  if (name == "shared") return Space::kShared;
  if (name == "local") return Space::kLocal;
  if (name == "param") return Space::kParam;
  return std::nullopt;
}

Declaration parse_parameter(Cursor& cursor) {
  Declaration declaration;
  const auto space = parse_space(cursor.next().substr(1));
  if (cursor.accept(".align")) declaration.alignment = cursor.next_integer();
  const auto type = parse_type(cursor.next().substr(1));
  if (!space || !type) throw PtxError(cursor.line(), "unknown kind of variable");
  // What follows .ptr describes the memory pointed to.
  if (cursor.accept(".ptr")) {
    cursor.accept(".global");
    if (cursor.accept(".align")) cursor.next_integer();
  }
  declaration.space = *space;
  declaration.type = *type;
  declaration.name = cursor.next();
  declaration.bytes = type->bits / 8;
  declaration.alignment = std::max(declaration.alignment, declaration.bytes);
  while (cursor.accept("[")) {
    declaration.bytes *= cursor.peek() == "]" ? 0 : cursor.next_integer();
    cursor.expect("]");
  }
  return declaration;
}

Declaration parse_variable(Cursor& cursor) {
  Declaration declaration = parse_parameter(cursor);
  if (cursor.accept("=")) {
    declaration.initializer = cursor.read_through(";");
  } else {
    cursor.expect(";");
  }
  return declaration;
}

Module::Module(std::string source) : source_(std::move(source)), tokens_(tokenize(source_)) {
  for (Cursor cursor(tokens_); !cursor.done();) read_directive(cursor);
}

void Module::read_directive(Cursor& cursor) {
  const std::string_view first = cursor.peek();
  if (first == ".entry" || first == ".func") {
    Function function = parse_function(cursor);
    if (!function.body.empty()) functions_[function.name] = std::move(function);
    return;
  }
  if (parse_space(first.substr(1))) {
    const Declaration variable = parse_variable(cursor);
    variables_[variable.name] = variable;
    return;
  }
  cursor.next();
  if (first == ".version" || first == ".target" || first == ".address_size") {
    cursor.next();
    while (cursor.accept(",")) cursor.next();
  } else if (first == ".section") {
    cursor.next();
    cursor.next_braces();
  } else if (first != ".visible" && first != ".weak" && first != ".extern") {
    throw PtxError(cursor.line(), fmt::format("unknown directive '{}'", first));
  }
}

const Function* Module::find_function(std::string_view name) const {
  const auto found = functions_.find(name);
  return found == functions_.end() ? nullptr : &found->second;
}

const Declaration* Module::find_variable(std::string_view name) const {
  const auto found = variables_.find(name);
  return found == variables_.end() ? nullptr : &found->second;
}

}  // namespace shoal::virtual_device

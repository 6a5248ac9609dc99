#include "tests/virtual_device/ptx/statement.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace shoal::virtual_device {
namespace {

Operand parse_operand(Cursor& cursor) {
  Operand operand;
  if (cursor.peek() == "{" || cursor.peek() == "(") {
    const std::string_view close = cursor.next() == "{" ? "}" : ")";
    operand.is_list = true;
    while (!cursor.accept(close)) {
      operand.names.push_back(cursor.next());
      cursor.accept(",");
    }
    return operand;
  }
  const bool bracketed = cursor.accept("[");
  operand.negated = cursor.accept("!");
  operand.names.push_back(cursor.next());
  if (cursor.accept("|")) operand.names.push_back(cursor.next());
  if (cursor.accept("+")) operand.offset = cursor.next_integer();
  if (bracketed) cursor.expect("]");
  return operand;
}

}  // namespace

Statement::Statement(std::string_view opcode, Cursor& cursor)
    : opcode_(opcode), line_(cursor.line()) {
  for (std::size_t start = 0; start <= opcode.size(); start += parts_.back().size() + 1) {
    parts_.push_back(opcode.substr(start, opcode.find('.', start) - start));
  }
  while (!cursor.accept(";")) {
    if (!operands_.empty()) cursor.expect(",");
    operands_.push_back(parse_operand(cursor));
  }
}

std::string Statement::remainder() const {
  std::string joined(mnemonic());
  for (std::size_t i = 1; i < parts_.size(); ++i) joined.append(".").append(parts_[i]);
  return joined;
}

bool Statement::take(std::string_view modifier) {
  const auto found = std::find(parts_.begin() + 1, parts_.end(), modifier);
  if (found == parts_.end()) return false;
  parts_.erase(found);
  return true;
}

std::string_view Statement::take_one_of(std::initializer_list<std::string_view> modifiers) {
  for (const std::string_view modifier : modifiers) {
    if (take(modifier)) return modifier;
  }
  return {};
}

Space Statement::take_space() {
  return parse_space(take_one_of({"global", "const", "shared", "local", "param"}))
      .value_or(Space::kGeneric);
}

Type Statement::take_type() {
  const auto type = parse_type(parts_.back());
  if (!type || parts_.size() == 1) reject();
  parts_.pop_back();
  return *type;
}

const Operand& Statement::operand(std::size_t index) const {
  if (index >= operands_.size()) reject();
  return operands_[index];
}

void Statement::finish(std::size_t operands) const {
  if (parts_.size() != 1 || operands_.size() != operands) reject();
}

void Statement::reject() const {
  throw PtxError(
      line_, fmt::format("unknown instruction '{}' with {} operands", opcode_, operands_.size()));
}

}  // namespace shoal::virtual_device

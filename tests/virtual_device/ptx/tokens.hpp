#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "tests/virtual_device/arithmetic/operation.hpp"

namespace shoal::virtual_device {

// PTX that is malformed, or that the virtual device does not know.
struct PtxError : std::runtime_error {
  PtxError(unsigned at_line, const std::string& message)
      : std::runtime_error(message), line(at_line) {}

  unsigned line;
};

struct Token {
  std::string_view text;
  unsigned line = 0;
};

// Drops comments and line information. An opcode with its modifiers is one token.
std::vector<Token> tokenize(std::string_view source);

// "PTX line 12: add.s32 %r1, %r2, 1;"
std::string quote_line(std::string_view source, unsigned line);

// `name` has no leading dot.
std::optional<Type> parse_type(std::string_view name);

// The bits of a number, as an operand of the given type.
std::optional<std::uint64_t> parse_literal(std::string_view text, Type type = kU64);

class Cursor {
 public:
  explicit Cursor(std::span<const Token> tokens) : rest_(tokens) {}

  bool done() const { return rest_.empty(); }
  // The line of the token last read.
  unsigned line() const { return line_; }
  std::string_view peek() const { return done() ? std::string_view{} : rest_.front().text; }

  std::string_view next();
  std::uint64_t next_integer();
  bool accept(std::string_view text);
  void expect(std::string_view text);
  // Reads a balanced pair of braces, and returns it with its contents.
  std::span<const Token> next_braces();
  // Reads through `end`, and returns what came before it.
  std::span<const Token> read_through(std::string_view end);

 private:
  std::span<const Token> rest_;
  unsigned line_ = 0;
};

}  // namespace shoal::virtual_device

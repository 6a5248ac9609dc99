#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "tests/virtual_device/ptx/tokens.hpp"

namespace shoal::virtual_device {

enum class Space { kGeneric, kGlobal, kConst, kShared, kLocal, kParam };

// `name` has no leading dot.
std::optional<Space> parse_space(std::string_view name);

struct Declaration {
  std::string_view name;
  Space space = Space::kGlobal;
  Type type;
  std::size_t alignment = 1;
  std::size_t bytes = 0;  // 0 for dynamic shared memory, whose size comes with the launch.
  std::span<const Token> initializer;
};

// Reads a parameter, or a variable with its semicolon, starting at the state space.
Declaration parse_parameter(Cursor& cursor);
Declaration parse_variable(Cursor& cursor);

struct Function {
  std::string_view name;
  bool is_kernel = false;
  std::vector<Declaration> results;
  std::vector<Declaration> parameters;
  unsigned max_threads = kMaxThreadsPerBlock;
  std::span<const Token> body;  // With its braces.
};

// An index of a PTX text. Bodies stay as tokens, since most of Thrust's kernels are never launched.
class Module {
 public:
  explicit Module(std::string source);
  // Tokens point into the text, so a module stays where it is.
  Module(const Module&) = delete;
  Module& operator=(const Module&) = delete;

  std::string_view source() const { return source_; }
  const Function* find_function(std::string_view name) const;
  const Declaration* find_variable(std::string_view name) const;

 private:
  void read_directive(Cursor& cursor);

  std::string source_;
  std::vector<Token> tokens_;
  std::unordered_map<std::string_view, Function> functions_;
  std::unordered_map<std::string_view, Declaration> variables_;
};

}  // namespace shoal::virtual_device

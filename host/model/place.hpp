#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "host/expression/expr.hpp"
#include "host/support/message.hpp"

namespace shoal {

/// Where a user wrote something, kept so that later stages can point to it in error messages.
struct Place {
  std::string file;      ///< Empty for an option.
  std::size_t line = 0;  ///< From 1; 0 if there is none.
  std::string key;       ///< Such as "equations.dx", or an option's flag.
  std::string text;
  std::string keyword;  ///< For an option, the key as Python and C++ spell it.

  static Place of(const Message& option, std::string text = "") {
    return {.key = option.with_flags(), .text = std::move(text), .keyword = option.with_keywords()};
  }
  /// The same place with different text, such as a part of the original.
  Place with_text(std::string other) const { return {file, line, key, std::move(other), keyword}; }

  /// Throws an InputError that quotes the text, with a mark under the byte at `offset` if given.
  [[noreturn]] void refuse(const Message& problem, const Message& remedy,
                           std::size_t offset = std::string::npos) const;

  /// The line or the option that would give this key a value.
  Message setting(double value) const;
};

struct Formula {
  Expr expr;
  Place place;
};

}  // namespace shoal

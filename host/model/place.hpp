#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "host/expression/expr.hpp"

namespace shoal {

/// Where a user wrote something, kept so that later stages can complain about it.
struct Place {
  std::string file;      ///< Empty for the command line.
  std::size_t line = 0;  ///< From 1; 0 if there is none.
  std::string key;       ///< Such as "equations.dx" or "--dt".
  std::string text;

  /// Throws an InputError that quotes the text, with a mark under the byte at `offset` if given.
  [[noreturn]] void refuse(std::string_view problem, std::string_view remedy,
                           std::size_t offset = std::string::npos) const;

  /// The line or the option that would give this key a value.
  std::string setting(double value) const;
};

struct Formula {
  Expr expr;
  Place place;
};

}  // namespace shoal

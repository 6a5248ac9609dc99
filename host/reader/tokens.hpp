#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/model/place.hpp"

namespace shoal {

struct Token {
  enum class Type { kNumber, kName, kOperator, kEnd };
  Type type = Type::kEnd;
  std::string text;        ///< In the plain spelling, such as "*" for "×" or ".*".
  std::size_t offset = 0;  ///< Where the token starts and ends in the place's text.
  std::size_t end = 0;
  double number = 0;
};

/// Splits the place's text. The last token is the end.
std::vector<Token> tokenize(const Place& place);

/// Whether an expression could refer to something by this name.
bool is_name(std::string_view text);

}  // namespace shoal

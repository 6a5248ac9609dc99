#pragma once

#include <functional>
#include <span>
#include <string>

#include "host/reader/tokens.hpp"

// Corrected copies of an expression, for error messages. Each fixes one common mistake wherever it
// occurs. `tokens` are those of `text`, and `first` is the index of the token at which the mistake
// was found.

namespace shoal {

/// Whether a name stands for a value, so that a bracket after it does not start a call.
using IsValue = std::function<bool(const std::string& name)>;

/// Puts a '*' before the token `first`, and between later factors.
std::string with_products_spelt(const std::string& text, std::span<const Token> tokens,
                                std::size_t first, const IsValue& is_value);

/// Removes "(t)" after names.
std::string without_time_arguments(const std::string& text, std::span<const Token> tokens,
                                   std::size_t first, const IsValue& is_value);

std::string with_name_replaced(const std::string& text, std::span<const Token> tokens,
                               std::size_t first, const std::string& replacement);

}  // namespace shoal

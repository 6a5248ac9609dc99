#include "tests/virtual_device/ptx/tokens.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <charconv>

namespace shoal::virtual_device {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '$' || c == '%' ||
         c == '.';
}

std::size_t length_through(std::string_view text, std::string_view end) {
  const std::size_t found = text.find(end, 1);
  return found == std::string_view::npos ? text.size() : found + end.size();
}

// The length of the token, comment or blank with which `text` begins.
std::size_t leading_length(std::string_view text) {
  if (text.starts_with("//")) return length_through(text, "\n");
  if (text.starts_with("/*")) return length_through(text, "*/");
  if (text.starts_with('"')) return length_through(text, "\"");
  if (!is_word_character(text[0]) && text[0] != '-') return 1;
  // Directives may abut, as in ".reg.pred"; modifiers may be qualified, as in "L2::128B".
  const bool directive = text[0] == '.';
  std::size_t length = 1;
  while (length < text.size() && (!directive || text[length] != '.')) {
    if (text.substr(length).starts_with("::")) {
      length += 2;
    } else if (is_word_character(text[length])) {
      ++length;
    } else {
      break;
    }
  }
  return length;
}

template <typename T, typename... Format>
std::optional<T> parse_whole(std::string_view text, Format... format) {
  T value{};
  const char* const last = std::to_address(text.end());
  const auto [end, error] = std::from_chars(std::to_address(text.begin()), last, value, format...);
  return error == std::errc{} && end == last ? std::optional(value) : std::nullopt;
}

std::optional<std::uint64_t> parse_integer(std::string_view text) {
  if (text.ends_with('U')) text.remove_suffix(1);
  if (text.starts_with("0x") || text.starts_with("0X")) {
    return parse_whole<std::uint64_t>(text.substr(2), 16);
  }
  return parse_whole<std::uint64_t>(text, text.starts_with('0') ? 8 : 10);
}

std::uint64_t float_bits(double value, Type type) {
  return type.bits == 32 ? std::bit_cast<std::uint32_t>(static_cast<float>(value))
                         : std::bit_cast<std::uint64_t>(value);
}

}  // namespace

std::vector<Token> tokenize(std::string_view source) {
  std::vector<Token> tokens;
  unsigned line = 1;
  while (!source.empty()) {
    std::string_view text = source.substr(0, leading_length(source));
    if (text == ".loc" || text == ".file") {
      text = source.substr(0, length_through(source, "\n"));
    } else if (std::isspace(static_cast<unsigned char>(text[0])) == 0 && text[0] != '/') {
      tokens.push_back({text, line});
    }
    line += static_cast<unsigned>(std::ranges::count(text, '\n'));
    source.remove_prefix(text.size());
  }
  return tokens;
}

std::string quote_line(std::string_view source, unsigned line) {
  for (unsigned skipped = 1; skipped < line; ++skipped) source.remove_prefix(source.find('\n') + 1);
  source = source.substr(0, source.find('\n'));
  source.remove_prefix(std::min(source.find_first_not_of(" \t"), source.size()));
  return fmt::format("PTX line {}: {}", line, source);
}

std::optional<Type> parse_type(std::string_view name) {
  if (name == "pred") return kPredicateType;
  if (name == "f32") return Type{Type::kFloat, 32};
  if (name == "f64") return Type{Type::kFloat, 64};
  if (name.find_first_of("bus") != 0) return std::nullopt;
  const unsigned bits = parse_whole<unsigned>(name.substr(1)).value_or(0);
  if (bits != 8 && bits != 16 && bits != 32 && bits != 64) return std::nullopt;
  return Type{name[0] == 's' ? Type::kSigned : Type::kUnsigned, bits};
}

std::optional<std::uint64_t> parse_literal(std::string_view text, Type type) {
  const bool negative = text.starts_with('-');
  const std::string_view digits = text.substr(negative ? 1 : 0);
  if (digits.empty() || !is_digit(digits[0])) return std::nullopt;
  if (text.starts_with("0f") || text.starts_with("0F")) {
    return parse_whole<std::uint32_t>(text.substr(2), 16);
  }
  if (text.starts_with("0d") || text.starts_with("0D")) {
    const auto bits = parse_whole<std::uint64_t>(text.substr(2), 16);
    return bits ? float_bits(std::bit_cast<double>(*bits), type) : bits;
  }
  if (const auto integer = parse_integer(digits)) return negative ? -*integer : *integer;
  if (const auto real = parse_whole<double>(text)) return float_bits(*real, type);
  return std::nullopt;
}

std::string_view Cursor::next() {
  if (done()) throw PtxError(line_, "unexpected end of PTX");
  const Token token = rest_.front();
  rest_ = rest_.subspan(1);
  line_ = token.line;
  return token.text;
}

std::uint64_t Cursor::next_integer() {
  const std::string_view text = next();
  if (const auto value = parse_literal(text)) return *value;
  throw PtxError(line_, fmt::format("expected a number, found '{}'", text));
}

bool Cursor::accept(std::string_view text) {
  if (peek() != text) return false;
  next();
  return true;
}

void Cursor::expect(std::string_view text) {
  const std::string_view found = next();
  if (found != text) throw PtxError(line_, fmt::format("expected '{}', found '{}'", text, found));
}

std::span<const Token> Cursor::next_braces() {
  const std::span<const Token> start = rest_;
  expect("{");
  for (int depth = 1; depth > 0;) {
    const std::string_view text = next();
    if (text == "{") ++depth;
    if (text == "}") --depth;
  }
  return start.first(start.size() - rest_.size());
}

std::span<const Token> Cursor::read_through(std::string_view end) {
  const std::span<const Token> start = rest_;
  std::size_t count = 0;
  while (next() != end) ++count;
  return start.first(count);
}

}  // namespace shoal::virtual_device

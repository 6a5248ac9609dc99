#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace shoal {

/// Text for a user that may name options. It is kept in two spellings, because the command line
/// has a flag where Python and C++ have a keyword.
class Message {
 public:
  Message() = default;
  Message(std::string text) : with_flags_(text), with_keywords_(std::move(text)) {}
  Message(std::string_view text) : Message(std::string(text)) {}
  Message(const char* text) : Message(std::string(text)) {}

  /// Like fmt::format, but parts that are messages keep both of their spellings.
  template <class... Parts>
    requires(sizeof...(Parts) > 0)
  Message(fmt::format_string<const Parts&...> format, const Parts&... parts)
      : with_flags_(fmt::vformat(format, fmt::make_format_args(parts...))),
        with_keywords_(fmt::vformat(format, fmt::make_format_args(as_keyword(parts)...))) {}

  static Message spelled(std::string with_flags, std::string with_keywords) {
    Message message;
    message.with_flags_ = std::move(with_flags);
    message.with_keywords_ = std::move(with_keywords);
    return message;
  }

  const std::string& with_flags() const { return with_flags_; }
  const std::string& with_keywords() const { return with_keywords_; }
  bool empty() const { return with_flags_.empty(); }

 private:
  template <class Part>
  static const auto& as_keyword(const Part& part) {
    if constexpr (std::is_same_v<Part, Message>) {
      return part.with_keywords_;
    } else {
      return part;
    }
  }

  std::string with_flags_;
  std::string with_keywords_;
};

}  // namespace shoal

/// Warnings and notes end up in documents, which use the flags' spelling whoever asked for them.
template <>
struct fmt::formatter<shoal::Message> : fmt::formatter<std::string_view> {
  auto format(const shoal::Message& message, fmt::format_context& context) const {
    return fmt::formatter<std::string_view>::format(message.with_flags(), context);
  }
};

#include "host/model/place.hpp"

#include <fmt/format.h>

#include "host/support/errors.hpp"
#include "host/support/text.hpp"
#include "host/support/unicode.hpp"

namespace shoal {

void Place::refuse(std::string_view problem, std::string_view remedy, std::size_t offset) const {
  std::string message;
  if (!file.empty()) message = line > 0 ? fmt::format("{}:{}: ", file, line) : file + ": ";
  if (!key.empty()) message += excerpt(key) + ": ";
  message += problem;

  if (!text.empty()) {
    constexpr std::size_t kContext = 100;
    const bool marked = offset <= text.size();
    const std::size_t start =
        marked && offset > kContext ? character_start(text, offset - kContext) : 0;
    const std::string_view shown = std::string_view(text).substr(start);
    message += "\n    " + excerpt(shown);
    if (marked)
      message += "\n    " + std::string(display_width(shown.substr(0, offset - start)), ' ') + '^';
  }
  throw InputError(fmt::format("{}\n  {}", message, remedy));
}

std::string Place::setting(double value) const {
  if (key.starts_with("--")) return fmt::format("{} {}", excerpt(key), value);
  return fmt::format("{} = {}", excerpt(key.substr(key.rfind('.') + 1)), value);
}

}  // namespace shoal

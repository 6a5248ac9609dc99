#include "host/model/place.hpp"

#include <fmt/format.h>

#include "host/support/errors.hpp"
#include "host/support/text.hpp"
#include "host/support/unicode.hpp"

namespace shoal {

void Place::refuse(const Message& problem, const Message& remedy, std::size_t offset) const {
  std::string location;
  if (!file.empty()) location = line > 0 ? fmt::format("{}:{}: ", file, line) : file + ": ";
  const Message name = Message::spelled(excerpt(key), excerpt(keyword.empty() ? key : keyword));

  std::string quotation;
  if (!text.empty()) {
    constexpr std::size_t kContext = 100;
    const bool marked = offset <= text.size();
    const std::size_t start =
        marked && offset > kContext ? character_start(text, offset - kContext) : 0;
    const std::string_view shown = std::string_view(text).substr(start);
    quotation = "\n    " + excerpt(shown);
    if (marked)
      quotation +=
          "\n    " + std::string(display_width(shown.substr(0, offset - start)), ' ') + '^';
  }
  throw InputError(Message("{}{}{}{}{}\n  {}", location, name, key.empty() ? "" : ": ", problem,
                           quotation, remedy));
}

Message Place::setting(double value) const {
  if (keyword.empty()) return {"{} = {}", excerpt(key.substr(key.rfind('.') + 1)), value};
  return Message::spelled(fmt::format("{} {}", excerpt(key), value),
                          fmt::format("{}={}", excerpt(keyword), value));
}

}  // namespace shoal

#include "host/commands/destination.hpp"

#include <ostream>
#include <system_error>
#include <utility>

namespace shoal::commands {

Destination::Destination(const Request& request, Audience audience)
    : audience_(std::move(audience)) {
  if (const auto out = request.get<"out">()) folder_.emplace(*out);
}

void Destination::note(const std::string& text) const {
  if (audience_.note && !text.empty()) audience_.note(text);
}

void Destination::warn(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings)
    if (audience_.warn && warned_.insert(warning).second) audience_.warn(warning);
}

void Destination::add_page(LazyPage draw) {
  if (folder_) {
    report::Report page = draw();
    page.command = audience_.command_line;
    report::save(page, *folder_);
    draw = [drawn = std::move(page)] { return drawn; };
  }
  if (audience_.page) audience_.page(std::move(draw));
}

void Destination::deliver(const std::function<Document()>& make_document,
                          const std::string& tables) {
  const bool wants_text = audience_.json != nullptr || folder_;
  const auto document =
      wants_text || audience_.document ? std::optional(make_document()) : std::nullopt;
  const std::string text = wants_text ? document->text() : "";
  const auto hand_over = [&] {
    if (audience_.document) audience_.document(*document);
    if (audience_.json) *audience_.json << text << std::flush;
    if (audience_.tables) *audience_.tables << tables << std::flush;
  };
  // Files come first, because a reader that closes the pipe ends this process; but a full disk must
  // not cost the printed result.
  try {
    if (folder_) {
      folder_->open("result.json") << text;
      folder_->commit();
    }
  } catch (const std::system_error&) {
    hand_over();
    throw;
  }
  hand_over();
}

}  // namespace shoal::commands

#include "host/commands/destination.hpp"

#include <ostream>
#include <system_error>
#include <utility>

namespace shoal::commands {

Destination::Destination(const Arguments& arguments, Audience audience)
    : audience_(std::move(audience)), command_line_(arguments.words) {
  if (const auto out = arguments.one("--out")) folder_.emplace(out->text);
}

void Destination::note(const std::string& text) const {
  if (audience_.note && !text.empty()) audience_.note(text);
}

void Destination::warn(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings)
    if (audience_.warn && warned_.insert(warning).second) audience_.warn(warning);
}

void Destination::add_page(PageMaker make) {
  if (folder_) {
    report::Report page = make();
    page.command = command_line_;
    report::save(page, *folder_);
    make = [drawn = std::move(page)] { return drawn; };
  }
  if (audience_.page) audience_.page(std::move(make));
}

void Destination::deliver(const std::function<Json()>& document, const std::string& tables) {
  const std::string text = audience_.json || folder_ ? to_text(document()) + '\n' : "";
  const auto hand_over = [&] {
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

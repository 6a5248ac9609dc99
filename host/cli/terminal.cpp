#include "host/cli/terminal.hpp"

#include <unistd.h>

#include <iostream>

namespace shoal::cli {

commands::Audience terminal(const commands::Request& request, ProgressBar& bar) {
  commands::Audience audience;
  (request.has("json") ? audience.json : audience.tables) = &std::cout;
  if (!request.has("quiet")) {
    audience.note = [](const std::string& text) { std::cerr << "note: " << text << '\n'; };
    audience.progress = bar.listener();
  }
  audience.warn = [](const std::string& text) { std::cerr << "warning: " << text << '\n'; };
  if (isatty(STDOUT_FILENO) != 0) audience.before_rows = [&bar] { bar.make_room(); };
  return audience;
}

}  // namespace shoal::cli

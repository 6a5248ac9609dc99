#include "host/cli/terminal.hpp"

#include <unistd.h>

#include <iostream>

#include "host/cli/command.hpp"
#include "host/cli/progress_bar.hpp"
#include "host/reader/reader.hpp"

namespace shoal::cli {

commands::Audience terminal(const Arguments& arguments) {
  commands::Audience audience;
  (arguments.has("--json") ? audience.json : audience.tables) = &std::cout;
  if (!arguments.has("--quiet"))
    audience.note = [](const std::string& text) { std::cerr << "note: " << text << '\n'; };
  audience.warn = [](const std::string& text) { std::cerr << "warning: " << text << '\n'; };
  return audience;
}

Command on_terminal(const commands::ModelCommand& command) {
  const auto run = [perform = command.perform](const Arguments& arguments) {
    ProgressBar bar(arguments);
    commands::Audience audience = terminal(arguments);
    audience.progress = bar.listener();
    if (isatty(STDOUT_FILENO) != 0) audience.before_rows = [&] { bar.make_room(); };
    return perform(load_model(arguments.model), arguments, audience) ? kDone : kFailed;
  };
  return {command.name, command.summary, command.flags, run, true, true, command.is_shared};
}

}  // namespace shoal::cli

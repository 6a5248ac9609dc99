#pragma once

#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

#include "host/output/document.hpp"
#include "host/report/report.hpp"

namespace shoal::sharing {
class Ranks;
}

namespace shoal::commands {

/// Drawing takes time, so a page is drawn only when someone asks for it.
using LazyPage = std::function<report::Report()>;

/// Whoever asked for a command: a person at a terminal, or a program. What it leaves empty is not
/// produced.
struct Audience {
  std::ostream* json = nullptr;
  std::ostream* tables = nullptr;
  std::function<void(Document)> document;
  std::function<void(LazyPage)> page;
  std::function<void(const std::string&)> note;
  std::function<void(const std::string&)> warn;
  std::function<void(double)> progress;
  std::function<void()> before_rows;  ///< Told when a scan is about to write more points.

  std::vector<std::string> command_line;  ///< From "shoal" on, for the report to quote.
  sharing::Ranks* ranks = nullptr;        ///< Set if a launcher started several processes.
};

}  // namespace shoal::commands

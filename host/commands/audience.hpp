#pragma once

#include <functional>
#include <iosfwd>
#include <string>

#include "host/report/report.hpp"

namespace shoal::commands {

/// Drawing takes time, so a page is made only when someone asks for it.
using PageMaker = std::function<report::Report()>;

/// Whoever asked for a command: a person at a terminal, or a program. What it leaves empty is not
/// produced.
struct Audience {
  std::ostream* json = nullptr;
  std::ostream* tables = nullptr;
  std::function<void(PageMaker)> page;
  std::function<void(const std::string&)> note;
  std::function<void(const std::string&)> warn;
  std::function<void(double)> progress;
  std::function<void()> before_rows;  ///< Told when a scan is about to write more points.
};

}  // namespace shoal::commands

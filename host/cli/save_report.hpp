#pragma once

#include "host/cli/command.hpp"
#include "host/report/report.hpp"

namespace shoal::cli {

/// Adds the page, with the command that led to it, and its figures to the folder.
inline void save_report(report::Report page, const Arguments& arguments, OutputFolder& folder) {
  page.command = arguments.words;
  report::save(page, folder);
}

}  // namespace shoal::cli

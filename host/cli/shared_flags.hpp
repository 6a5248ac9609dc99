#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "host/cli/command.hpp"
#include "host/cli/progress_bar.hpp"
#include "host/ensemble/run_options.hpp"
#include "host/output/json.hpp"
#include "host/output/output_folder.hpp"

namespace shoal::cli {

/// A command's own flags, followed by those of every command that simulates.
std::vector<Flag> with_shared_flags(std::vector<Flag> own = {});

/// Some of the shared flags, for a command that has no use for the others.
std::vector<Flag> shared_flags_named(const std::vector<std::string>& names);

inline const Flag kKeepFlag{"--keep", "N", "Report the first N paths themselves"};

/// The bar, if any, must outlive them.
RunOptions run_options(const Arguments& arguments, ProgressBar* bar = nullptr);

/// For a command whose runs are only a means to its end.
void refuse_accuracy_flags(const Arguments& arguments);

/// Splits NAME=VALUE; the place that comes back holds the value.
std::pair<std::string, Place> split_assignment(const Place& place, std::string_view example);

/// Where a command's findings go, as --json, --out and --quiet ask.
class Destination {
 public:
  explicit Destination(const Arguments& arguments);

  bool wants_json() const { return json_; }
  /// Null without --out.
  OutputFolder* folder() { return folder_ ? &*folder_ : nullptr; }

  /// On stderr, unless --quiet. An empty text prints nothing.
  void note(const std::string& text) const;
  /// On stderr, always.
  static void warn(const std::vector<std::string>& warnings);

  /// Writes result.json and commits the folder, and prints the document or the report.
  void deliver(const std::function<Json()>& document, const std::string& report);

 private:
  bool json_;
  bool quiet_;
  std::optional<OutputFolder> folder_;
};

}  // namespace shoal::cli

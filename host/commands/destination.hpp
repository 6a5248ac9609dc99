#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "host/commands/audience.hpp"
#include "host/commands/request.hpp"
#include "host/output/output_folder.hpp"

namespace shoal::commands {

/// Where a command's findings go: to its audience, and to the folder for its files.
class Destination {
 public:
  Destination(const Request& request, Audience audience);

  /// Null if no files were asked for.
  OutputFolder* folder() { return folder_ ? &*folder_ : nullptr; }

  /// An empty text is no note.
  void note(const std::string& text) const;
  /// Gives each warning once.
  void warn(const std::vector<std::string>& warnings);

  bool wants_page() const { return folder_ || audience_.page; }
  /// The audience may keep `draw`, so that must own what it draws.
  void add_page(LazyPage draw);

  /// Writes result.json and commits the folder, and hands over the document and the tables.
  void deliver(const std::function<Document()>& make_document, const std::string& tables);

 private:
  Audience audience_;

  std::optional<OutputFolder> folder_;
  std::set<std::string> warned_;
};

}  // namespace shoal::commands

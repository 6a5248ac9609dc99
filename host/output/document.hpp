#pragma once

#include <nlohmann/json_fwd.hpp>

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace shoal {

using Json = nlohmann::ordered_json;

/// The JSON document of a command, as a tree. It becomes text only for those who ask for that.
/// It never changes, and copies share it.
class Document {
 public:
  explicit Document(Json tree);
  /// The document whose text that is.
  static Document parse(const std::string& text);

  const Json& tree() const { return *tree_; }
  /// One line, or for a scan one for each point. Numbers that are not finite are null.
  std::string text() const;

  /// What a JSON pointer leads to. Throws an InputError if that is no number, or no array of them.
  /// Null and infinities give NaN, as they do when the text is read.
  double number(const std::string& pointer) const;
  std::vector<double> numbers(const std::string& pointer) const;

 private:
  std::shared_ptr<const Json> tree_;
};

}  // namespace shoal

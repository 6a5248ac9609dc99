#pragma once

#include <mutex>
#include <optional>

#include "host/api/shoal.hpp"
#include "host/commands/audience.hpp"

namespace shoal::api {

struct Result::Content {
  bool succeeded = false;
  std::optional<Document> document;
  std::string text;
  std::vector<std::string> warnings;
  commands::LazyPage page;

  // The document's text is written on first use, since many callers only want its numbers.
  mutable std::once_flag is_written;
  mutable std::string json;

  /// For the Python module, which makes its arrays from the document.
  static const Content& of(const Result& result) { return *result.content_; }
};

}  // namespace shoal::api

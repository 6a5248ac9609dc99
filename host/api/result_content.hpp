#pragma once

#include <nlohmann/json_fwd.hpp>

#include <mutex>

#include "host/api/shoal.hpp"
#include "host/commands/audience.hpp"

namespace shoal::api {

struct Result::Content {
  bool succeeded = false;
  std::string json;
  std::string text;
  std::vector<std::string> warnings;
  commands::PageMaker page;

  // Parsed on first use, since many callers only pass the JSON on.
  mutable std::once_flag parsed;
  mutable std::shared_ptr<const nlohmann::ordered_json> document;
};

}  // namespace shoal::api

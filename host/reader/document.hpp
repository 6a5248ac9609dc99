#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/model/place.hpp"

namespace shoal {

/// A TOML value with its place, and with tables in the file's order. Each accessor refuses a
/// value of another type.
struct Entry {
  enum class Type { kTable, kArray, kString, kNumber, kOther };

  std::string name;
  Type type = Type::kTable;
  Place place;  ///< Its text is a string's content, or the value as written.
  double number = 0;
  std::optional<std::int64_t> integer;
  std::vector<Entry> children;

  const std::vector<Entry>& table() const;
  const std::vector<Entry>& array() const;
  const Place& string() const;

  const Entry* find(std::string_view key) const;
  /// The entries of a sub-table; none if it is absent.
  const std::vector<Entry>& section(std::string_view key) const;
  const Entry& require(std::string_view key, std::string_view example) const;
  /// Refuses any other key, suggesting the nearest of these.
  void allow_only(const std::vector<std::string>& keys) const;
};

Entry parse_document(std::string_view text, const std::string& file);

}  // namespace shoal

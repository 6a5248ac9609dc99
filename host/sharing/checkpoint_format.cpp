#include "host/sharing/checkpoint_format.hpp"

#include <fmt/format.h>

#include <charconv>
#include <deque>

#include "host/sharing/bytes.hpp"
#include "host/support/digest.hpp"
#include "host/support/files.hpp"

namespace shoal::sharing {

template <>
inline constexpr auto kFields<CheckpointContent> =
    std::tuple{&CheckpointContent::settings, &CheckpointContent::paths,
               &CheckpointContent::fingerprints, &CheckpointContent::records};

namespace {

constexpr std::string_view kHeading = "Shoal checkpoint ";

[[noreturn]] void refuse_damaged(const Place& file) {
  file.refuse("this checkpoint is damaged or cut short",
              "It was left as it is. Restore a copy, or remove it to start afresh.");
}

}  // namespace

CheckpointContent read_checkpoint(const Place& file) {
  if (!std::filesystem::is_regular_file(file.text) ||
      !kHeading.starts_with(read_file(file.text, kHeading.size())))
    file.refuse("this exists, and is no checkpoint", "It was left as it is. Choose another name.");
  const std::string bytes = read_file(file.text);
  if (bytes.size() < kHeading.size() + kDigestLength) refuse_damaged(file);
  const std::string_view body = std::string_view(bytes).substr(0, bytes.size() - kDigestLength);
  if (!bytes.ends_with(digest(body))) refuse_damaged(file);

  std::uint64_t format = 0;
  std::from_chars(bytes.data() + kHeading.size(), bytes.data() + body.size(), format);
  if (format != 1 && format != kFormat)
    file.refuse(fmt::format("this checkpoint has format {}, of a later version of Shoal", format),
                "It was left as it is. Resume it with that version.");
  try {
    return decode<CheckpointContent>(body.substr(body.find('\n') + 1));
  } catch (const Malformed&) {
    refuse_damaged(file);
  }
}

// The records are not copied, because those of a scan may be large.
void write_checkpoint(const DurableFile& file, const CheckpointContent& content) {
  std::deque<std::string> between{
      fmt::format("{}{}\n", kHeading, kFormat) +
      encode(content.settings, content.paths, content.fingerprints, content.records.size())};
  std::vector<std::string_view> parts{between.front()};
  for (const auto& [key, record] : content.records)
    parts.insert(parts.end(), {between.emplace_back(encode(key, record.size())), record});
  parts.push_back(between.emplace_back(digest(parts)));
  file.replace(parts);
}

}  // namespace shoal::sharing

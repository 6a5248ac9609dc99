#include "host/sharing/checkpoint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>

#include "host/options/spelling.hpp"

namespace shoal::sharing {

namespace fs = std::filesystem;

Checkpoint::Checkpoint(Request request) : request_(std::move(request)) {
  const Place& file = request_.file;
  if (fs::path(file.text).filename().empty())
    file.refuse("this names no file", {"For example: {}", option("checkpoint", "run.checkpoint")});
  // read_checkpoint refuses a folder or a device, before any file is created beside it.
  if (fs::exists(file.text) && !fs::is_regular_file(file.text)) read_checkpoint(file);
  try {
    file_.emplace(file.text);
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::operation_would_block) throw;
    file.refuse("another run is using this checkpoint", "Wait for it, or choose another name.");
  }

  if (fs::exists(file.text)) {
    content_ = read_checkpoint(file);
    check_suits(content_);
    is_extended_ = content_.paths > 0 && content_.paths < request_.paths;
    is_resumed_ = !content_.records.empty();
    if (is_resumed_ && request_.note) request_.note(fmt::format("Resuming from {}.", file.text));
  } else {
    content_ = {request_.settings};
    // Write at once, so that an unwritable path fails before the work rather than after it.
    write_checkpoint(*file_, content_);
  }
  write_at_end_.emplace([this] { write(); });
}

void Checkpoint::check_suits(const CheckpointContent& stored) const {
  if (const auto problem = difference(stored.settings, request_.settings))
    request_.file.refuse(
        {"this checkpoint is of another run: {}", *problem},
        "It was left as it is. Repeat the command that made it, or choose another name.");
  if (request_.paths < stored.paths)
    request_.file.refuse(
        fmt::format("this checkpoint has reached {} paths, and cannot give fewer", stored.paths),
        {"It was left as it is. Give at least that many {}, or choose another name.",
         option("paths")});
}

const std::string* Checkpoint::find(const std::string& key) const {
  const auto found = content_.records.find(key);
  return found == content_.records.end() ? nullptr : &found->second;
}

void Checkpoint::store(const std::string& key, std::string record, std::uint64_t paths,
                       const std::set<std::string>& fingerprints) {
  const auto postponed = postpone_abandoning();
  content_.records[key] = std::move(record);
  // The requested paths are those of a scan's first point. Other points may have more, so cap them.
  content_.paths = std::max(content_.paths, std::min(paths, request_.paths));
  content_.fingerprints.insert(fingerprints.begin(), fingerprints.end());
  has_changed_ = true;
}

/// Chosen so that a kill loses at most about a tenth of the work, and saving takes at most a
/// hundredth of the time.
double Checkpoint::interval() const {
  return request_.interval.value_or(
      std::max(std::clamp(since_start_.seconds() / 10, 2.0, 60.0), 100 * latest_seconds_));
}

void Checkpoint::write() noexcept {
  const auto postponed = postpone_abandoning();
  if (!has_changed_) return;
  const Stopwatch stopwatch;
  try {
    write_checkpoint(*file_, content_);
    has_changed_ = false;
    failure_ = nullptr;
  } catch (...) {
    failure_ = std::current_exception();
  }
  latest_seconds_ = stopwatch.seconds();
  seconds_ += latest_seconds_;
}

void Checkpoint::save() {
  const bool failed_before = failure_ != nullptr;
  write();
  since_save_ = {};
  try {
    if (!failed_before) check_saved();
  } catch (const std::exception& error) {
    if (request_.warn)
      request_.warn(fmt::format("The checkpoint still holds its earlier state: {}.", error.what()));
  }
}

void Checkpoint::check_saved() const {
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace shoal::sharing

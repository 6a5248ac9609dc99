#pragma once

#include <exception>
#include <functional>
#include <optional>
#include <string>

#include "host/sharing/checkpoint_format.hpp"
#include "host/sharing/settings.hpp"
#include "host/support/stopwatch.hpp"

namespace shoal::sharing {

/// The finished work of a command, in memory and in a file. A command resumes by starting again and
/// finding its work here. Unsaved work is saved when the command ends, however it ends.
class Checkpoint {
 public:
  struct Request {
    Place file;
    std::optional<double> interval;  ///< In seconds.
    Settings settings;
    std::uint64_t paths = 0;
    std::function<void(const std::string&)> note;
    std::function<void(const std::string&)> warn;
  };

  /// Creates the file, or reads it. A file that does not match the request is refused and left
  /// alone.
  explicit Checkpoint(Request request);

  /// The record stored under the key; null if there is none.
  const std::string* find(const std::string& key) const;
  /// `paths` is the fewest paths that a run must have to use the record.
  void store(const std::string& key, std::string record, std::uint64_t paths,
             const std::set<std::string>& fingerprints);
  const std::set<std::string>& fingerprints() const { return content_.fingerprints; }
  /// Whether the file held any work.
  bool is_resumed() const { return is_resumed_; }
  /// Whether the file held sums of fewer paths than are asked for now.
  bool is_extended() const { return is_extended_; }

  /// The seconds from one save to the next.
  double interval() const;
  bool is_due() const { return since_save_.seconds() >= interval(); }
  /// A failure is only a warning, since the work can go on and the next save may succeed.
  void save();
  /// Throws the failure of the last save, if it had one.
  void check_saved() const;
  /// All the time that saving has taken.
  double seconds() const { return seconds_; }

 private:
  void check_suits(const CheckpointContent& stored) const;
  void write() noexcept;

  Request request_;
  std::optional<DurableFile> file_;
  CheckpointContent content_;
  bool is_resumed_ = false;
  bool is_extended_ = false;
  bool has_changed_ = false;
  std::exception_ptr failure_;
  Stopwatch since_start_;
  Stopwatch since_save_;
  double latest_seconds_ = 0;
  double seconds_ = 0;
  std::optional<Cleanup> write_at_end_;
};

}  // namespace shoal::sharing

#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "host/support/range.hpp"

namespace shoal::sharing {

/// Assigns the missing units of work of some experiments to workers, each unit once. No result
/// depends on who gets which.
class Backlog {
 public:
  struct Entry {
    std::vector<Range> missing;
    /// How many first units must be done in one job, before any other.
    std::uint64_t calibration = 0;
    double cost = 1;  ///< The cost of one unit, in path-steps.
  };
  /// One range of units, to be done for each of several entries.
  struct Assignment {
    std::vector<std::size_t> entries;
    Range units;
    double cost = 0;
  };
  struct JobSize {
    std::uint64_t batch = 1;  ///< Fewer units would leave a part of the worker idle.
    double cost = 0;
  };

  Backlog(std::vector<Entry> entries, std::size_t workers);

  /// The worker's next assignment. None if every unit is taken or waits for a calibration sample.
  std::optional<Assignment> take(std::size_t worker, JobSize wanted);
  void finish(const Assignment& assignment);

  std::uint64_t total() const { return total_; }
  std::uint64_t finished() const { return finished_; }

 private:
  enum class State { kUntouched, kAwaitsCalibration, kBegun };

  bool is_ready(std::size_t entry) const;
  std::optional<std::size_t> entry_for(std::size_t worker) const;
  std::uint64_t units_for_job(JobSize wanted, double unit_cost) const;
  Range next_units(std::size_t entry, std::uint64_t most, std::uint64_t batch) const;

  std::vector<Entry> entries_;
  std::vector<State> states_;
  std::vector<std::optional<std::size_t>> latest_;  ///< The entry that each worker took last.
  std::uint64_t total_ = 0;
  std::uint64_t serial_ = 0;  ///< Units in calibration samples that keep other workers waiting.
  std::uint64_t taken_ = 0;
  std::uint64_t finished_ = 0;
};

}  // namespace shoal::sharing

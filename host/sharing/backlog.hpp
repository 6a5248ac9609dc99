#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "host/support/range.hpp"

namespace shoal::sharing {

/// Gives out the missing units of some experiments, each unit once. No result depends on how.
class Backlog {
 public:
  struct Entry {
    std::vector<Range> missing;
    std::uint64_t calibration = 0;  ///< As in Ledger.
    double cost = 1;                ///< Of a unit.
  };
  /// The same units of some entries.
  struct Assignment {
    std::vector<std::size_t> entries;
    Range units;
    double cost = 0;
  };
  struct Appetite {
    std::uint64_t batch = 1;  ///< Fewer units would leave a part of the worker idle.
    double cost = 0;
  };

  Backlog(std::vector<Entry> entries, std::size_t workers);

  /// Nothing if all is taken, or waits for a calibration sample.
  std::optional<Assignment> take(std::size_t worker, Appetite appetite);
  void finish(const Assignment& assignment);

  std::uint64_t total() const { return total_; }
  std::uint64_t finished() const { return finished_; }

 private:
  enum class State { kUntouched, kAwaitsCalibration, kBegun };

  bool is_ready(std::size_t entry) const;
  std::optional<std::size_t> entry_for(std::size_t worker) const;
  std::uint64_t ration(Appetite appetite, double unit_cost) const;
  Range next_units(std::size_t entry, std::uint64_t most, std::uint64_t batch) const;

  std::vector<Entry> entries_;
  std::vector<State> states_;
  std::vector<std::optional<std::size_t>> latest_;  ///< Each worker's entry.
  std::uint64_t total_ = 0;
  std::uint64_t serial_ = 0;  ///< In calibration samples that keep workers waiting.
  std::uint64_t taken_ = 0;
  std::uint64_t finished_ = 0;
};

}  // namespace shoal::sharing

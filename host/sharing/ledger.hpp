#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/sharing/records.hpp"

namespace shoal::sharing {

/// What has been done of one task for one experiment.
class Ledger {
 public:
  virtual ~Ledger() = default;

  /// The units still to do, in order. No job may span two of these ranges.
  virtual std::vector<Range> missing() const = 0;
  /// How many of the first units must be done in one job, before any other. 0 once they are done.
  virtual std::uint64_t calibration() const { return 0; }
  virtual std::string edges() const { return {}; }
  virtual void enter(Range units, std::string_view answer) = 0;

  /// The ledger's content, encoded for a checkpoint.
  virtual std::string record() = 0;
  /// The fewest paths that a run must have to use the whole record.
  virtual std::uint64_t least_paths() const { return 0; }
  /// Loads a record. Returns false, and stays empty, if the record has more paths than this ledger
  /// can use.
  virtual bool restore(std::string_view record) = 0;
};

/// A ledger of units that are independent of each other: comparisons and repeats.
class ListLedger final : public Ledger {
 public:
  explicit ListLedger(std::size_t units) : units_(units) {}

  std::vector<Range> missing() const override;
  void enter(Range units, std::string_view answer) override;
  std::string record() override { return encode(units_); }
  bool restore(std::string_view record) override;

  const std::vector<std::string>& units() const { return units_; }

 private:
  std::vector<std::string> units_;  ///< A unit's string is empty until it is done.
};

/// A ledger of an ensemble's chunks. The tail is the part that a run with more paths could not
/// reuse, so it is kept apart from the body. It is the last chunk, or all chunks if the paths do
/// not go beyond the calibration sample.
class TallyLedger final : public Ledger {
 public:
  /// A ledger that is not `extendable` is never stored, so it has no tail and saves that extra job.
  TallyLedger(const Experiment& experiment, kernels::SaveRows rows, bool extendable);

  std::vector<Range> missing() const override;
  std::uint64_t calibration() const override;
  std::string edges() const override { return edges_; }
  void enter(Range units, std::string_view answer) override;
  std::string record() override;
  std::uint64_t least_paths() const override;
  bool restore(std::string_view record) override;

  /// The number of paths of the ensemble that wrote a record.
  static std::uint64_t paths_of(std::string_view record);

  /// The finished tally. No unit may be missing.
  Tally tally() &&;

 private:
  void add(const TallyPart& part);

  std::uint64_t paths_;
  std::uint64_t chunks_;
  std::uint64_t tail_chunk_;  ///< Where the tail starts.
  Tally body_;
  std::string edges_;
  TallyPart tail_;
};

}  // namespace shoal::sharing

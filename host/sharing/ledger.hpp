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
  /// How many of the first units must be done in one job, and before any other. 0 once they are.
  virtual std::uint64_t calibration() const { return 0; }
  virtual std::string edges() const { return {}; }
  virtual void enter(Range units, std::string_view answer) = 0;

  /// Its content, for a checkpoint.
  virtual std::string record() = 0;
  /// The fewest paths of a run that can use all of it.
  virtual std::uint64_t least_paths() const { return 0; }
  /// Returns false, and stays empty, if the record goes beyond this experiment.
  virtual bool restore(std::string_view record) = 0;
};

/// Of units that are independent of each other: comparisons and repeats.
class ListLedger final : public Ledger {
 public:
  explicit ListLedger(std::size_t units) : units_(units) {}

  std::vector<Range> missing() const override;
  void enter(Range units, std::string_view answer) override;
  std::string record() override { return encode(units_); }
  bool restore(std::string_view record) override;

  const std::vector<std::string>& units() const { return units_; }

 private:
  std::vector<std::string> units_;  ///< Empty while they are missing.
};

/// Of the chunks of an ensemble. Its tail is what an ensemble of more paths could not use, and so
/// is kept apart: the last chunk, or all if the paths do not go beyond the calibration sample.
class TallyLedger final : public Ledger {
 public:
  /// One that is not `extendable` is never recorded, and spares the job for the tail.
  TallyLedger(const Experiment& experiment, kernels::SaveRows rows, bool extendable);

  std::vector<Range> missing() const override;
  std::uint64_t calibration() const override;
  std::string edges() const override { return edges_; }
  void enter(Range units, std::string_view answer) override;
  std::string record() override;
  std::uint64_t least_paths() const override;
  bool restore(std::string_view record) override;

  /// Of the ensemble that made a record.
  static std::uint64_t paths_of(std::string_view record);

  /// Nothing may be missing.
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

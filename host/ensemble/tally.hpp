#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "analysis/numerics/sketch.hpp"
#include "host/ensemble/experiment.hpp"
#include "kernels/reduce/summary.hpp"

namespace shoal {

inline constexpr std::array kQuantileLevels{0.05, 0.25, 0.5, 0.75, 0.95};

/// The calibration sample is an ensemble's first paths, whose values set its sketches' edges.
inline constexpr std::uint32_t kCalibrationChunks = 4;
inline constexpr std::uint32_t kCalibrationPaths = kCalibrationChunks * kernels::kChunkPaths;

/// Merges the summaries of batches as a binary tree that is fixed by the chunks' numbers, so that
/// the bits depend neither on the size of batches nor on their order. Batches that come in order
/// leave one node per level.
class SummaryTree {
 public:
  /// A whole subtree, or the one that an ensemble ends in.
  struct Node {
    std::uint64_t first_chunk = 0;
    std::uint64_t chunks = 0;
    std::vector<kernels::Summary> saves;

    std::uint64_t end_chunk() const { return first_chunk + chunks; }
  };

  /// The node must not overlap any that was inserted before.
  void insert(Node node);
  /// The nodes, in the order of their chunks.
  const std::vector<Node>& nodes() const { return nodes_; }
  /// The strain of the paths so far, at the last saved time.
  kernels::StepProblems step_problems() const;
  /// For each saved time, the summary of all paths. No chunk may be missing.
  std::vector<kernels::Summary> root() &&;

 private:
  bool is_left_sibling(std::size_t index) const;
  void merge_with_next(std::size_t index);

  std::vector<Node> nodes_;
};

/// The accumulated statistics of an ensemble. Their size does not grow with the number of paths.
class Tally {
 public:
  Tally(const Experiment& experiment, kernels::SaveRows rows);

  struct Sketched {
    std::uint32_t row;
    Sketch* sketch;
  };
  /// The sketches that take in the rows of one save.
  std::vector<Sketched> sketches_of(std::size_t save);
  /// How many rows, from the first, they need.
  std::uint32_t sketched_rows(std::size_t save) const {
    return is_last(save) ? rows_.failed_at() : rows_.series;
  }
  /// Starts those sketches from the values of the calibration sample, given as [row][path].
  /// Different saves may be started at once.
  void start_sketches(std::size_t save, std::span<const double> calibration);
  /// Stores the values of further sample paths, given as [row][path].
  void keep(std::size_t save, std::uint64_t first_path, std::span<const double> values);

  /// Turns the tally of one path into that of an experiment whose paths are all the same.
  void repeat_for(const Experiment& experiment);

  kernels::SaveRows rows() const { return rows_; }

  SummaryTree summaries;
  std::vector<std::vector<Sketch>> quantiles;             ///< [save][series]
  std::vector<Sketch> histograms;                         ///< One for each series, at t_end.
  std::vector<Sketch> extinction_times;                   ///< One for each condition.
  std::vector<std::vector<std::vector<double>>> samples;  ///< [series, then condition][path][save]

 private:
  bool is_last(std::size_t save) const { return save + 1 == quantiles.size(); }

  kernels::SaveRows rows_;
  std::uint64_t paths_;
};

}  // namespace shoal

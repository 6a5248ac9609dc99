#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "host/model/choices.hpp"
#include "host/support/errors.hpp"
#include "kernels/launch.hpp"
#include "kernels/reduce/bins.hpp"
#include "kernels/reduce/summary.hpp"

namespace shoal {
namespace kernels {
struct Score;
}

/// The same range of paths at each of several grid points.
struct Batch {
  /// The batch's sizes, seed and first path; the engine supplies the pointers.
  kernels::Launch launch;
  std::uint32_t points = 0;
  std::vector<double> inputs;  ///< [point][max_inputs]
};

/// The batch is too large for the engine's memory; a smaller one may fit.
class OutOfMemory : public RunError {
 public:
  using RunError::RunError;
};

/// The paths of an engine's current batch, as the weighted particles of splitting. The batch has
/// one point and one save in each slice; kernels/reduce/resampling.hpp explains the rest.
class Particles {
 public:
  enum class Weight { kLiving, kExtinct, kUnknown };

  virtual ~Particles() = default;

  /// Moves into the totals the weight of particles that the latest save shows extinct or failed.
  virtual void collect_absorbed() = 0;
  /// Replaces the particles by clones. There is one offset for each repeat.
  virtual void resample(const kernels::Score& score, std::span<const double> offsets) = 0;
  /// Gives the slots new random streams, from subsequence `first_path` on.
  virtual void move_streams(std::uint64_t first_path) = 0;
  /// The chosen weight of each slot.
  virtual std::vector<double> read(Weight weight) = 0;
};

/// One model, ready to run on one backend. An engine advances a batch through time slice by slice,
/// and holds the values that the latest slice saved. A slot is one of the slice's saves,
/// point * max_saves + save; a row is slot * SaveRows::count() + its row in the save.
class Engine {
 public:
  struct Description {
    BackendChoice backend = BackendChoice::kReference;
    Precision precision = Precision::kDouble;
    std::string hardware;  ///< The instruction set or the device.
    std::string compiler;
    /// The engine's preferred number of chunks in a batch, and memory for a slice's saved values.
    std::uint32_t batch_chunks = 0;
    std::size_t value_bytes = 0;
    std::string architecture;  ///< The part of `hardware` on which the bits of the results depend.
  };

  virtual ~Engine() = default;

  virtual Description description() const = 0;

  virtual void begin(const Batch& batch) = 0;
  /// `segments` is [point][max_segments].
  virtual void advance(std::span<const kernels::Segment> segments) = 0;

  /// The first `paths` values of consecutive rows, as [row][path].
  virtual std::vector<double> read(std::uint64_t first_row, std::uint32_t rows,
                                   std::uint32_t paths) = 0;
  /// For each slot, its chunks merged as a binary tree whose left subtrees are complete.
  virtual std::vector<kernels::Summary> summarise(std::span<const std::uint32_t> slots) = 0;
  /// Counts the batch's paths from `skipped` on, as [binning][bin].
  virtual std::vector<kernels::U64> count(std::span<const kernels::Binning> binnings,
                                          std::uint32_t skipped) = 0;

  /// Divides the batch into repeats of that many particles. The system must be Variant::kSplitting.
  virtual std::unique_ptr<Particles> split(std::uint32_t condition, std::uint32_t particles) = 0;

  /// One block of the random streams of a chunk of paths, as [word][path].
  virtual std::vector<double> random_words(std::uint64_t seed, std::uint64_t first_path,
                                           std::uint64_t block) = 0;
};

}  // namespace shoal

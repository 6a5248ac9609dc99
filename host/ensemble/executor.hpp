#pragma once

#include <span>
#include <vector>

#include "host/ensemble/accuracy/comparer.hpp"
#include "host/ensemble/rare/splitter.hpp"

namespace shoal {

/// The three kinds of work that take time. Each has the same bits wherever and in whatever pieces
/// it is done, so it may be shared out, or taken from a checkpoint. Experiments that are given
/// together must agree in paths, seed and keep.
class Executor {
 public:
  virtual ~Executor() = default;

  virtual std::vector<Tally> tally(std::span<const Experiment> experiments,
                                   const Progress& progress) = 0;
  virtual std::vector<Comparison> compare(std::span<const Experiment> experiments,
                                          std::uint64_t paths) = 0;
  /// All the repeats of each experiment.
  virtual std::vector<std::vector<Repeat>> split(std::span<const Experiment> experiments,
                                                 const Progress& progress) = 0;

  /// How many experiments of that many paths are best given together.
  virtual std::size_t points_at_once(std::uint64_t paths) = 0;
  /// How many devices or ranks work at the same time.
  virtual std::size_t hands() const = 0;
  /// What the user must know about where the work so far was done.
  virtual std::vector<std::string> warnings() const = 0;
};

/// Reports one of several equal parts of the work.
inline Progress part_of(const Progress& progress, std::size_t part, std::size_t parts) {
  if (!progress) return {};
  return [=](double share) {
    progress((static_cast<double>(part) + share) / static_cast<double>(parts));
  };
}

}  // namespace shoal

#pragma once

#include <optional>

#include "host/ensemble/executor.hpp"

namespace shoal {

/// Does all the work on one runner and its siblings, and on the calling thread.
class LocalExecutor final : public Executor {
 public:
  LocalExecutor(const Model& model, Runner& runner, std::optional<std::uint32_t> rare_condition)
      : runner_(runner), comparer_(model, runner) {
    if (rare_condition) splitter_.emplace(model, *rare_condition, runner);
  }

  std::vector<Tally> tally(std::span<const Experiment> experiments,
                           const Progress& progress) override {
    return runner_.run(experiments, progress);
  }

  std::vector<Comparison> compare(std::span<const Experiment> experiments,
                                  std::uint64_t paths) override {
    return comparer_.compare(experiments, paths);
  }

  std::vector<std::vector<Repeat>> split(std::span<const Experiment> experiments,
                                         const Progress& progress) override {
    std::vector<std::vector<Repeat>> all(experiments.size());
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i] = splitter().run(experiments[i], {0, kRepeats}, part_of(progress, i, all.size()));
    return all;
  }

  std::size_t points_at_once(std::uint64_t paths) override {
    return runner_.points_per_batch(paths);
  }
  std::size_t hands() const override { return 1; }
  std::vector<std::string> warnings() const override { return {}; }

  Runner& runner() { return runner_; }
  /// Only if there is a rare condition.
  Splitter& splitter() { return splitter_.value(); }

 private:
  Runner& runner_;
  Comparer comparer_;
  std::optional<Splitter> splitter_;
};

}  // namespace shoal

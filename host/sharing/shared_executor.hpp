#pragma once

#include "host/sharing/dispatcher.hpp"

namespace shoal::sharing {

/// Takes a simulator's work from a checkpoint where it can, and shares out the rest.
class SharedExecutor final : public Executor {
 public:
  /// The ranks and the checkpoint may be null.
  SharedExecutor(PilotedSimulator& simulator, Ranks* ranks, const Settings& settings,
                 Checkpoint* checkpoint);

  std::vector<Tally> tally(std::span<const Experiment> experiments,
                           const Progress& progress) override;
  std::vector<Comparison> compare(std::span<const Experiment> experiments,
                                  std::uint64_t paths) override;
  std::vector<std::vector<Repeat>> split(std::span<const Experiment> experiments,
                                         const Progress& progress) override;

  std::size_t points_at_once(std::uint64_t paths) override;
  std::size_t workers() const override { return pool_.size(); }
  std::vector<std::string> warnings() const override;
  std::optional<EarlierChoice> earlier_choice(const Experiment& experiment) const override;

  /// The paths of ensembles and repeats that came from the checkpoint.
  std::uint64_t resumed_paths() const { return resumed_paths_; }
  std::vector<std::uint64_t> jobs() const { return dispatcher_.jobs(); }
  const WorkerPool& pool() const { return pool_; }

 private:
  template <class Kind>
  void complete(Task task, std::span<const Experiment> experiments, std::uint64_t paths,
                std::vector<Kind>& ledgers, const Progress& progress);
  void restore(Dispatcher::Account& account) const;
  void add_samples(std::span<const Experiment> experiments, std::span<Tally> tallies);

  PilotedSimulator& simulator_;
  Checkpoint* checkpoint_;
  WorkerPool pool_;
  Dispatcher dispatcher_;
  std::uint64_t resumed_paths_ = 0;
};

}  // namespace shoal::sharing

#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "host/sharing/job.hpp"
#include "host/sharing/ranks.hpp"
#include "host/sharing/settings.hpp"

namespace shoal::sharing {

/// One worker's hardware and best batch size.
struct Profile {
  std::string hardware;
  std::uint64_t batch_paths = 0;  ///< The number of paths that keeps the whole worker busy.
};

/// The workers, each of which does one job at a time: first this process's devices or its cores,
/// and then the other ranks. Local jobs run on threads, so that the caller stays free to serve all
/// workers.
class WorkerPool {
 public:
  struct Finished {
    std::size_t worker;
    Reply reply;
  };

  /// Compiles, and waits for the other ranks. They must have the same settings.
  WorkerPool(PilotedSimulator& simulator, Ranks* ranks, const Settings& settings);

  const std::vector<Profile>& profiles() const { return profiles_; }
  std::size_t size() const { return profiles_.size(); }

  void start(std::size_t worker, Job job);
  /// Waits a moment for a job to finish, and throws if one has failed.
  std::optional<Finished> collect();
  /// Stops the local jobs, and forgets them.
  void halt();

  /// How far the first worker has come with its job.
  double share_done() const { return share_done_; }
  /// The total size of the jobs and replies sent between ranks.
  std::uint64_t message_bytes() const { return message_bytes_; }

 private:
  void greet_ranks(const Settings& settings);
  void work(std::size_t worker, const Job& job, const std::stop_token& stop);

  Ranks* ranks_;
  std::vector<std::unique_ptr<PilotedSimulator>> on_further_devices_;
  std::vector<PilotedSimulator*> local_;
  std::vector<Profile> profiles_;
  std::atomic<double> share_done_ = 0;
  std::uint64_t message_bytes_ = 0;

  std::mutex mutex_;
  std::condition_variable has_news_;
  std::deque<Finished> finished_;
  std::exception_ptr failure_;
  std::vector<std::jthread> threads_;
};

/// The main loop of every rank but the leader: does jobs until there are no more.
void serve(PilotedSimulator& simulator, Ranks& ranks, const Settings& settings);

}  // namespace shoal::sharing

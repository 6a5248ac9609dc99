#pragma once

#include <array>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "host/sharing/backlog.hpp"
#include "host/sharing/checkpoint.hpp"
#include "host/sharing/ledger.hpp"
#include "host/sharing/worker_pool.hpp"

namespace shoal::sharing {

/// Gives the missing units of ledgers to a WorkerPool, and stores finished units in a checkpoint.
class Dispatcher {
 public:
  struct Account {
    Ledger* ledger = nullptr;
    Ticket ticket;
    std::uint64_t steps = 0;
    std::string key;  ///< The key of the ledger's record in the checkpoint.
    bool has_changed = false;
  };
  struct Order {
    Task task = Task::kTally;
    std::uint64_t unit_paths = 0;
    std::vector<Account> accounts;
  };

  /// The checkpoint may be null.
  Dispatcher(WorkerPool& pool, Checkpoint* checkpoint)
      : pool_(pool), checkpoint_(checkpoint), workers_(pool.size()) {}

  void complete(Order order, const Progress& progress);

  const std::set<std::string>& fingerprints() const { return fingerprints_; }
  /// How many jobs each worker has done.
  std::vector<std::uint64_t> jobs() const;

 private:
  struct Worker {
    std::optional<Backlog::Assignment> assignment;
    Stopwatch since_start;
    /// Measured path-steps per second, by task. It sizes the jobs, and affects no result.
    std::array<double, kTasks> speed{};
    std::uint64_t jobs = 0;
  };

  void work_off(Order& order, Backlog& backlog, const Progress& progress);
  void assign(const Order& order, Backlog& backlog, std::size_t worker);
  void enter(Order& order, Backlog& backlog, const WorkerPool::Finished& finished);
  void store(Order& order);
  double seconds_for_a_job() const;

  WorkerPool& pool_;
  Checkpoint* checkpoint_;
  std::vector<Worker> workers_;
  std::set<std::string> fingerprints_;
};

}  // namespace shoal::sharing

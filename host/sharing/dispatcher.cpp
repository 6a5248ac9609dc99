#include "host/sharing/dispatcher.hpp"

#include <algorithm>
#include <utility>

#include "host/support/interrupt.hpp"

namespace shoal::sharing {
namespace {

double units_in(const Backlog::Assignment& assignment) {
  return static_cast<double>(assignment.units.size() * assignment.entries.size());
}

}  // namespace

void Dispatcher::complete(Order order, const Progress& progress) {
  std::vector<Backlog::Entry> entries;
  entries.reserve(order.accounts.size());
  for (const Account& account : order.accounts)
    entries.push_back({account.ledger->missing(), account.ledger->calibration(),
                       static_cast<double>(order.unit_paths) * static_cast<double>(account.steps)});
  Backlog backlog(std::move(entries), workers_.size());
  try {
    work_off(order, backlog, progress);
  } catch (...) {
    // Save before halting the jobs, because a kill may follow the signal before they have stopped.
    if (checkpoint_) {
      const auto postponed = postpone_abandoning();
      store(order);
      checkpoint_->save();
    }
    pool_.halt();
    for (Worker& worker : workers_) worker.assignment.reset();
    throw;
  }
  if (checkpoint_) store(order);
  if (progress) progress(1);
}

void Dispatcher::work_off(Order& order, Backlog& backlog, const Progress& progress) {
  constexpr double kSecondsBetweenReports = 0.05;
  Stopwatch since_report;
  for (bool may_assign = true; backlog.finished() < backlog.total();) {
    for (std::size_t worker = 0; may_assign && worker < workers_.size(); ++worker)
      if (!workers_[worker].assignment) assign(order, backlog, worker);
    if (checkpoint_ && checkpoint_->is_due()) {
      store(order);
      checkpoint_->save();
    }
    check_interrupt();
    const std::optional<WorkerPool::Finished> finished = pool_.collect();
    if (finished) enter(order, backlog, *finished);
    may_assign = finished.has_value();

    if (!progress || since_report.seconds() < kSecondsBetweenReports) continue;
    since_report = {};
    const auto& own = workers_.front().assignment;
    progress((static_cast<double>(backlog.finished()) +
              (own ? pool_.share_done() * units_in(*own) : 0)) /
             static_cast<double>(backlog.total()));
  }
}

/// Jobs are short, because an interrupt loses those under way. With many workers they are longer,
/// so that rank 0 can keep up with the replies.
double Dispatcher::seconds_for_a_job() const {
  constexpr double kShortest = 0.5;
  constexpr double kForEachWorker = 0.01;
  const double seconds = std::max(kShortest, kForEachWorker * static_cast<double>(workers_.size()));
  return checkpoint_ ? std::min(seconds, checkpoint_->interval()) : seconds;
}

void Dispatcher::assign(const Order& order, Backlog& backlog, std::size_t worker) {
  Worker& own = workers_[worker];
  own.assignment = backlog.take(
      worker,
      {.batch = std::max<std::uint64_t>(1, pool_.profiles()[worker].batch_paths / order.unit_paths),
       .cost = own.speed[static_cast<std::size_t>(order.task)] * seconds_for_a_job()});
  if (!own.assignment) return;
  Job job{order.task, own.assignment->units};
  for (const std::size_t entry : own.assignment->entries) {
    const Account& account = order.accounts[entry];
    job.tickets.emplace_back(account.ticket).edges = account.ledger->edges();
  }
  own.since_start = {};
  pool_.start(worker, std::move(job));
}

void Dispatcher::enter(Order& order, Backlog& backlog, const WorkerPool::Finished& finished) {
  Worker& worker = workers_[finished.worker];
  const Backlog::Assignment assignment = std::exchange(worker.assignment, {}).value();
  worker.speed[static_cast<std::size_t>(order.task)] =
      assignment.cost / worker.since_start.seconds();
  ++worker.jobs;
  fingerprints_.insert(finished.reply.fingerprint);
  for (std::size_t i = 0; i < assignment.entries.size(); ++i) {
    Account& account = order.accounts[assignment.entries[i]];
    // If enter() throws, the ledger may be half changed and must not be stored.
    account.has_changed = false;
    account.ledger->enter(assignment.units, finished.reply.answers.at(i));
    account.has_changed = true;
  }
  backlog.finish(assignment);
}

void Dispatcher::store(Order& order) {
  for (Account& account : order.accounts)
    if (std::exchange(account.has_changed, false))
      checkpoint_->store(account.key, account.ledger->record(), account.ledger->least_paths(),
                         fingerprints_);
}

std::vector<std::uint64_t> Dispatcher::jobs() const {
  std::vector<std::uint64_t> counts;
  counts.reserve(workers_.size());
  for (const Worker& worker : workers_) counts.push_back(worker.jobs);
  return counts;
}

}  // namespace shoal::sharing

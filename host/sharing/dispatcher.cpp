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
    entries.push_back({account.ledger->missing(), account.ledger->lead(),
                       static_cast<double>(order.unit_paths) * static_cast<double>(account.steps)});
  Backlog backlog(std::move(entries), hands_.size());
  try {
    work_off(order, backlog, progress);
  } catch (...) {
    // Saving comes first, because a kill may follow a signal before the jobs have stopped.
    if (checkpoint_) {
      const auto postponed = postpone_abandoning();
      store(order);
      checkpoint_->save();
    }
    crew_.halt();
    for (Hand& hand : hands_) hand.assignment.reset();
    throw;
  }
  if (checkpoint_) store(order);
  if (progress) progress(1);
}

void Dispatcher::work_off(Order& order, Backlog& backlog, const Progress& progress) {
  constexpr double kSecondsBetweenReports = 0.05;
  Stopwatch since_report;
  for (bool may_assign = true; backlog.finished() < backlog.total();) {
    for (std::size_t hand = 0; may_assign && hand < hands_.size(); ++hand)
      if (!hands_[hand].assignment) assign(order, backlog, hand);
    if (checkpoint_ && checkpoint_->is_due()) {
      store(order);
      checkpoint_->save();
    }
    check_interrupt();
    const std::optional<Crew::Finished> finished = crew_.collect();
    if (finished) enter(order, backlog, *finished);
    may_assign = finished.has_value();

    if (!progress || since_report.seconds() < kSecondsBetweenReports) continue;
    since_report = {};
    const auto& own = hands_.front().assignment;
    progress((static_cast<double>(backlog.finished()) +
              (own ? crew_.share_done() * units_in(*own) : 0)) /
             static_cast<double>(backlog.total()));
  }
}

/// An interrupt loses the jobs under way, so they are short; but the leader must keep up with all.
double Dispatcher::seconds_for_a_job() const {
  constexpr double kShortest = 0.5;
  constexpr double kForEachHand = 0.01;
  const double seconds = std::max(kShortest, kForEachHand * static_cast<double>(hands_.size()));
  return checkpoint_ ? std::min(seconds, checkpoint_->interval()) : seconds;
}

void Dispatcher::assign(const Order& order, Backlog& backlog, std::size_t hand) {
  Hand& own = hands_[hand];
  own.assignment = backlog.take(
      hand,
      {.batch = std::max<std::uint64_t>(1, crew_.profiles()[hand].batch_paths / order.unit_paths),
       .cost = own.speed[static_cast<std::size_t>(order.task)] * seconds_for_a_job()});
  if (!own.assignment) return;
  Job job{order.task, own.assignment->units};
  for (const std::size_t entry : own.assignment->entries) {
    const Account& account = order.accounts[entry];
    job.tickets.emplace_back(account.ticket).edges = account.ledger->edges();
  }
  own.since_start = {};
  crew_.start(hand, std::move(job));
}

void Dispatcher::enter(Order& order, Backlog& backlog, const Crew::Finished& finished) {
  Hand& hand = hands_[finished.hand];
  const Backlog::Assignment assignment = std::exchange(hand.assignment, {}).value();
  hand.speed[static_cast<std::size_t>(order.task)] = assignment.cost / hand.since_start.seconds();
  ++hand.jobs;
  makers_.insert(finished.reply.maker);
  for (std::size_t i = 0; i < assignment.entries.size(); ++i) {
    Account& account = order.accounts[assignment.entries[i]];
    // A ledger that an answer leaves half changed must not be stored.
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
                         makers_);
}

std::vector<std::uint64_t> Dispatcher::jobs() const {
  std::vector<std::uint64_t> counts;
  counts.reserve(hands_.size());
  for (const Hand& hand : hands_) counts.push_back(hand.jobs);
  return counts;
}

}  // namespace shoal::sharing

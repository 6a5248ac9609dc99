#include "host/sharing/backlog.hpp"

#include <algorithm>

namespace shoal::sharing {

Backlog::Backlog(std::vector<Entry> entries, std::size_t workers)
    : entries_(std::move(entries)), states_(entries_.size()), latest_(workers) {
  for (const Entry& entry : entries_) {
    for (const Range& range : entry.missing) total_ += range.size();
    if (entries_.size() < workers) serial_ += entry.calibration;
  }
}

bool Backlog::is_ready(std::size_t entry) const {
  return !entries_[entry].missing.empty() && states_[entry] != State::kAwaitsCalibration;
}

/// A worker stays with its experiment if it can, and otherwise prefers an untouched one, so that
/// few workers repeat the setup of the same experiment.
std::optional<std::size_t> Backlog::entry_for(std::size_t worker) const {
  if (latest_[worker] && is_ready(*latest_[worker])) return latest_[worker];
  std::optional<std::size_t> begun;
  for (std::size_t entry = 0; entry < entries_.size(); ++entry) {
    if (!is_ready(entry)) continue;
    if (states_[entry] == State::kUntouched) return entry;
    if (!begun) begun = entry;
  }
  return begun;
}

/// Jobs shrink towards the end, so that all workers finish together.
std::uint64_t Backlog::units_for_job(JobSize wanted, double unit_cost) const {
  const std::uint64_t workers = latest_.size();
  const std::uint64_t least =
      std::clamp<std::uint64_t>((total_ - serial_ + workers - 1) / workers, 1, wanted.batch);
  auto units = static_cast<std::uint64_t>(wanted.cost / unit_cost);
  if (workers > 1) units = std::min(units, (total_ - taken_) / (2 * workers));
  return std::max(least, units / wanted.batch * wanted.batch);
}

/// Ranges end on batch boundaries, because a range that starts off one needs several small batches.
Range Backlog::next_units(std::size_t entry, std::uint64_t most, std::uint64_t batch) const {
  const std::uint64_t calibration = entries_[entry].calibration;
  const auto [first, last] = entries_[entry].missing.front();
  if (calibration > 0 && serial_ > 0) return {first, first + calibration};
  const std::uint64_t end = first + std::max(most, calibration);
  if (end >= last) return {first, last};
  const std::uint64_t aligned = end / batch * batch;
  return {first, aligned >= first + std::max<std::uint64_t>(calibration, 1) ? aligned : end};
}

std::optional<Backlog::Assignment> Backlog::take(std::size_t worker, JobSize wanted) {
  const std::optional<std::size_t> first = entry_for(worker);
  if (!first) return std::nullopt;
  const std::uint64_t most = units_for_job(wanted, entries_[*first].cost);
  Assignment assignment{.units = next_units(*first, most, wanted.batch)};
  const std::uint64_t size = assignment.units.size();
  for (std::size_t entry = *first; entry < entries_.size(); ++entry) {
    if (!is_ready(entry) || next_units(entry, most, wanted.batch) != assignment.units) continue;
    auto& [missing, calibration, unit_cost] = entries_[entry];
    const std::uint64_t units = size * (assignment.entries.size() + 1);
    const double cost = assignment.cost + unit_cost * static_cast<double>(size);
    if (entry != *first && (units > most || (units > wanted.batch && cost > wanted.cost))) break;
    assignment.entries.push_back(entry);
    assignment.cost = cost;
    missing.front().first = assignment.units.end;
    if (missing.front().size() == 0) missing.erase(missing.begin());
    states_[entry] = calibration > 0 ? State::kAwaitsCalibration : State::kBegun;
    calibration = 0;
    taken_ += size;
  }
  latest_[worker] = first;
  return assignment;
}

void Backlog::finish(const Assignment& assignment) {
  for (const std::size_t entry : assignment.entries) states_[entry] = State::kBegun;
  finished_ += assignment.units.size() * assignment.entries.size();
}

}  // namespace shoal::sharing

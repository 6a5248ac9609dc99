#include "tests/virtual_device/machine/race_detector.hpp"

#include <span>

namespace shoal::virtual_device {

void RaceDetector::start_block(std::size_t shared_bytes) {
  if (units_.size() * unit_bytes_ < shared_bytes) units_.resize(shared_bytes / unit_bytes_ + 1);
  synchronize_block();
}

void RaceDetector::synchronize_warp(unsigned warp, LaneMask lanes) {
  ++now_;
  for_each_lane(lanes, [&](unsigned lane) {
    for_each_lane(lanes, [&](unsigned other) { last_met_[warp * kWarpSize + lane][other] = now_; });
  });
}

// `earlier` must be of the thread's own warp.
LaneMask RaceDetector::unordered_lanes(const Accessors& earlier, unsigned thread) const {
  LaneMask unordered = 0;
  for_each_lane(earlier.lanes & ~lane_bit(thread % kWarpSize), [&](unsigned lane) {
    if (last_met_[thread][lane] <= earlier.time) unordered |= lane_bit(lane);
  });
  return unordered;
}

unsigned RaceDetector::find_rival(const Accessors& earlier, unsigned thread) const {
  if (earlier.time < last_barrier_) return kNobody;
  const bool same_warp = earlier.warp == thread / kWarpSize;
  const LaneMask rivals = same_warp ? unordered_lanes(earlier, thread) : earlier.lanes;
  return rivals != 0 ? earlier.warp * kWarpSize + first_lane(rivals) : earlier.thread_of_other_warp;
}

void RaceDetector::add(Accessors& accessors, const Event& event) const {
  const unsigned warp = event.thread / kWarpSize;
  if (accessors.time < last_barrier_) {
    accessors = {};
  } else if (accessors.warp != warp) {
    accessors.thread_of_other_warp = accessors.warp * kWarpSize + first_lane(accessors.lanes);
    accessors.lanes = 0;
  } else if (accessors.time < now_) {
    // Lanes that are ordered before this access must not inherit its later time.
    accessors.lanes = unordered_lanes(accessors, event.thread);
  }
  accessors.time = now_;
  accessors.lanes |= lane_bit(event.thread % kWarpSize);
  accessors.line = event.line;
  accessors.warp = warp;
}

void RaceDetector::track_single_bytes() {
  std::vector<History> bytes;
  for (const History& word : units_) bytes.insert(bytes.end(), unit_bytes_, word);
  units_ = std::move(bytes);
  unit_bytes_ = 1;
}

std::optional<RaceDetector::Event> RaceDetector::record(const Event& event, std::size_t offset,
                                                        std::size_t bytes) {
  const unsigned own_kind = (event.writes ? kWrites : 0) | (event.strong ? kStrong : 0);
  if (unit_bytes_ > 1 && (offset | bytes) % 4 != 0) track_single_bytes();
  const unsigned shift = unit_bytes_ > 1 ? 2 : 0;
  const std::span histories = std::span(units_).subspan(offset >> shift, bytes >> shift);
  for (unsigned kind = 0; kind < kKinds; ++kind) {
    if (((kind | own_kind) & kWrites) == 0 || (kind & own_kind & kStrong) != 0) continue;
    for (const History& history : histories) {
      const unsigned rival = find_rival(history[kind], event.thread);
      if (rival == kNobody) continue;
      return Event{rival, history[kind].line, (kind & kWrites) != 0, (kind & kStrong) != 0};
    }
  }
  for (History& history : histories) add(history[own_kind], event);
  return std::nullopt;
}

}  // namespace shoal::virtual_device

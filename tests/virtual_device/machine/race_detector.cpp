#include "tests/virtual_device/machine/race_detector.hpp"

namespace shoal::virtual_device {

void RaceDetector::start_block(std::size_t shared_bytes) {
  if (bytes_.size() < shared_bytes) bytes_.resize(shared_bytes);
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

std::optional<unsigned> RaceDetector::find_rival(const Accessors& earlier, unsigned thread) const {
  if (earlier.time < last_barrier_) return std::nullopt;
  const bool same_warp = earlier.warp == thread / kWarpSize;
  const LaneMask rivals = same_warp ? unordered_lanes(earlier, thread) : earlier.lanes;
  if (rivals != 0) return earlier.warp * kWarpSize + first_lane(rivals);
  return earlier.thread_of_other_warp;
}

std::optional<RaceDetector::Event> RaceDetector::find_race(const History& history,
                                                           const Event& event) const {
  for (const bool writes : {true, false}) {
    for (const bool strong : {false, true}) {
      if (!(writes || event.writes) || (strong && event.strong)) continue;
      const Accessors& earlier = history[writes ? 1 : 0][strong ? 1 : 0];
      if (const auto rival = find_rival(earlier, event.thread)) {
        return Event{*rival, earlier.line, writes, strong};
      }
    }
  }
  return std::nullopt;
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

std::optional<RaceDetector::Event> RaceDetector::record(const Event& event, std::size_t offset,
                                                        std::size_t bytes) {
  for (std::size_t at = offset; at < offset + bytes; ++at) {
    History& history = bytes_[at];
    if (const auto race = find_race(history, event)) return race;
    add(history[event.writes ? 1 : 0][event.strong ? 1 : 0], event);
  }
  return std::nullopt;
}

}  // namespace shoal::virtual_device

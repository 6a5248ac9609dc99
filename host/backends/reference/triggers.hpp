#pragma once

#include <optional>
#include <vector>

#include "host/backends/reference/impulse.hpp"
#include "host/backends/reference/observer.hpp"

namespace shoal::reference {

/// The impulses by condition and by rate.
class Triggers {
 public:
  explicit Triggers(const System& system);

  /// Draws what each rate must add up to before its next firing.
  void draw_hazards(Path& path) const;

  /// Fires what is due now, of the impulses before `limit`. `streak` counts the firings by
  /// condition since time last passed, and `time` is as for Observer::inspect.
  void react(Path& path, const Point& point, Observer& observer, double time, std::size_t limit,
             std::uint32_t& streak);
  /// Whether an armed condition holds at that moment.
  bool would_fire(const Path& path, const Point& point, const Moment& moment);

  /// Shortens the stretch to the first firing at the present rates, and returns its trigger.
  std::optional<std::size_t> await_firing(Path& path, const Point& point, Stretch& stretch);
  /// Subtracts from each hazard its rate's integral over the stretch that has just been taken.
  void charge(Path& path, const Point& point, const Stretch& stretch);

 private:
  struct Entry {
    std::size_t impulse;
    bool by_rate;
    Tape signal;
    Impulse action;
    double rate_at_start = 0;
  };

  double signal(const Path& path, const Point& point, std::size_t k, const Moment& moment,
                double time);
  void watch(Path& path, const Point& point);
  void draw_hazard(Path& path, std::size_t k) const;

  /// Gillespie's choice among the rates, for the path's next event.
  std::size_t choose(const Path& path, double total) const;

  std::vector<Entry> entries_;
  bool is_jump_process_;
};

}  // namespace shoal::reference

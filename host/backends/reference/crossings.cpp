#include "host/backends/reference/crossings.hpp"

#include <numeric>

namespace shoal::reference {
namespace {

using kernels::Purpose;

/// Moves the end of a stretch, and its change, back along the straight line from the start.
void scale(const Stretch& stretch, double share, Moment& end, std::vector<double>& change) {
  end.time = stretch.start.time + share * stretch.length;
  for (std::size_t i = 0; i < end.noise.size(); ++i)
    end.noise[i] = std::lerp(stretch.start.noise[i], end.noise[i], share);
  for (double& entry : change) entry *= share;
}

void shorten(const Proposal& proposal, double share) {
  scale(proposal.stretch, share, proposal.path.now, proposal.change);
  proposal.stretch.length *= share;
  for (double& increment : proposal.stretch.increments) increment *= share;
}

/// The time before a bridge first touches a level, over the time after, is inverse Gaussian with
/// mean from / to and shape from^2 / variance.
double share_at_touch(const Stream::Block& block, double from, double to, double variance) {
  const double mean = from / to;
  const double r = std::pow(block.normal(0), 2) * variance / (2 * from * to);
  const double smaller = mean / (1 + r + std::sqrt(r * (r + 2)));
  const double odds = block.uniform(2) <= mean / (mean + smaller) ? smaller : mean * mean / smaller;
  return odds / (1 + odds);
}

}  // namespace

Crossings::Crossings(const System& system) {
  for (const TriggerBarrier& watched : system.trigger_barriers)
    trigger_barriers_.push_back(
        {watched.trigger, Level(watched.barrier), step_tape(watched.loadings)});
}

bool Crossings::stop_at_trigger_barrier(const Proposal& proposal, const Domain& domain,
                                        Scheme& scheme) {
  const auto& [path, point, stretch, change] = proposal;
  const double time = scheme.coefficient_time(stretch);
  const auto counter_of = [&](const WatchedBarrier& watched) {
    return proposal.path.triggers[watched.trigger].firings + 1.0;
  };
  WatchedBarrier* first = nullptr;
  double share = 1;
  double side = 0;
  double miss = 0;
  for (WatchedBarrier& watched : trigger_barriers_) {
    if (path.triggers[watched.trigger].phase != Trigger::Phase::kArmed) continue;
    const std::size_t state = watched.level.state();
    std::vector<double> end = stretch.start.position;
    end[state] += change[state];
    if (watched.level.is_curved()) domain.place(path, point, stretch.start.position, change, end);
    const auto approach =
        watched.level.approach(path, point, stretch, end, time, counter_of(watched));
    if (!approach) continue;
    const Level::Approach& gaps = *approach;
    const double variance = domain.variance(path, point, stretch, watched.level, gaps);
    if (!(gaps.from > 0) || !touches(path, stretch, state, gaps, variance)) continue;
    const double own = share_at_touch(stretch.block(path, Purpose::kTouchTime, state), gaps.from,
                                      std::abs(gaps.to), variance);
    if (!(own < share)) continue;
    first = &watched;
    share = own;
    side = gaps.side;
    const double past_rounding = 0x1p-40 * (gaps.from + std::abs(gaps.to) + std::sqrt(variance)) +
                                 0x1p-46 * std::abs(gaps.level);
    miss = -side * (std::lerp(gaps.from, gaps.to, share) + past_rounding);
  }
  if (!first) return false;

  // The increments up to the touch are those of a bridge, given that the coordinate is on the
  // level.
  shorten(proposal, share);
  std::vector<double> detour(stretch.increments.size());
  for (std::size_t j = 0; j < detour.size(); ++j)
    detour[j] = std::sqrt(stretch.length * (1 - share)) *
                stretch.block(path, Purpose::kTouchNoise, j / 4).normal(j % 4);
  const auto loadings = point.evaluate(first->loadings, stretch.start, time, counter_of(*first));
  const auto along = [&](std::span<const double> increments) {
    return std::inner_product(loadings.begin(), loadings.end(), increments.begin(), 0.0);
  };
  const double pull = (miss - along(detour)) / along(loadings);
  for (std::size_t j = 0; j < detour.size(); ++j) {
    detour[j] += loadings[j] * pull;
    stretch.increments[j] += detour[j];
  }
  scheme.add_shock(point, stretch, stretch.start, detour, change);
  if (!first->level.is_curved()) stretch.touched = {first->level.state(), side};
  path.triggers[first->trigger].phase = Trigger::Phase::kDue;
  return true;
}

bool Crossings::stop_at_condition(const Proposal& proposal, const Domain& domain,
                                  Triggers& triggers) {
  const auto fires_at = [&](double share) {
    Moment end = proposal.path.now;
    std::vector<double> change = proposal.change;
    scale(proposal.stretch, share, end, change);
    domain.place(proposal.path, proposal.point, proposal.stretch.start.position, change,
                 end.position);
    return triggers.would_fire(proposal.path, proposal.point, end);
  };
  if (!fires_at(1)) return false;
  double before = 0;
  double after = 1;
  while (after - before > 0x1p-44) {
    const double middle = (before + after) / 2;
    (fires_at(middle) ? after : before) = middle;
  }
  // A crossing this near the end counts as at the end, so that a save at that time can come first.
  if (after >= 1 - 0x1p-30) return false;
  shorten(proposal, after);
  return true;
}

}  // namespace shoal::reference

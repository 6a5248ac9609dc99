#include "host/backends/reference/flows.hpp"

namespace shoal::reference {
namespace {

/// The number of passes over populations that may feed each other in a chain. Each pass settles at
/// least one more of them.
std::size_t passes_over(const System& system, bool Coordinate::* kind) {
  constexpr std::ptrdiff_t kMost = 4;
  return std::min(std::ranges::count_if(system.coordinates, kind), kMost);
}

}  // namespace

Flows::Flows(const System& system)
    : system_(&system),
      sliding_passes_(passes_over(system, &Coordinate::slides)),
      draining_passes_(passes_over(system, &Coordinate::drains)) {
  std::vector<Expr> drifts(system.coordinates.size());
  std::ranges::transform(system.coordinates, drifts.begin(), &Coordinate::drift);
  drift_ = step_tape(drifts);
  std::vector<Expr> rates(system.coordinates.size());
  for (const Wall& wall : system.walls)
    if (!wall.is_given) rates[wall.state] = wall.variance_rate;
  noise_at_zero_ = step_tape(rates);
}

std::span<const double> Flows::drift(const Point& point, const Stretch& stretch,
                                     const Moment& moment, const std::vector<double>& position) {
  const double time = coefficient_time(*system_, stretch);
  return drift_(point.bindings(moment, time).bind(Kind::kCoordinate, position));
}

void Flows::open_outflows(const Path& path, const Point& point, const Stretch& stretch,
                          const Domain& domain, const Moment& moment,
                          std::vector<double>& position) {
  for (std::size_t turn = 0; turn < sliding_passes_ * position.size(); ++turn)
    if (const std::size_t i = turn % position.size();
        system_->coordinates[i].slides && position[i] == 0 && !domain.is_held(path, i) &&
        (stretch.start.position[i] > 0 || drift(point, stretch, moment, position)[i] > 0))
      position[i] = kTrace;
}

std::vector<double> Flows::relief_from(std::size_t state, const Path& path, const Point& point,
                                       const Stretch& stretch, int stages, const Move& move) {
  std::vector<double> relief(move.change.size());
  for (int stage = 0; stage < stages; ++stage) {
    std::vector<double> position = stage == 0 ? move.start : move.stage;
    for (const double sign : {-1, 1}) {
      const auto rates = drift(point, stretch, stage == 0 ? stretch.start : path.now, position);
      for (std::size_t j = 0; j < relief.size(); ++j)
        relief[j] += sign * rates[j] * stretch.length / stages;
      position[state] = 0;
    }
  }
  return relief;
}

void Flows::limit_outflows(const Path& path, const Point& point, const Stretch& stretch, int stages,
                           Move& move) {
  const std::size_t size = move.change.size();
  move.withheld.assign(size, 0);
  for (std::size_t turn = 0; turn < draining_passes_ * size; ++turn) {
    const std::size_t i = turn % size;
    const double stock = stretch.start.position[i];
    if (!system_->coordinates[i].drains || !(stock + move.change[i] < 0) || move.withheld[i] >= 1)
      continue;
    // Under noise that does not fade a population never rests at 0, so nothing is withheld.
    if (point.evaluate(noise_at_zero_, stretch.start, coefficient_time(*system_, stretch))[i] > 0)
      continue;
    const std::vector<double> relief = relief_from(i, path, point, stretch, stages, move);
    const double needed = -(stock + move.change[i]) / relief[i];
    if (!(needed > 0 && needed < kInfinity)) continue;
    const double share = std::min(needed, 1 - move.withheld[i]);
    for (std::size_t j = 0; j < size; ++j) move.change[j] += share * relief[j];
    if (share == needed) move.change[i] = -stock;
    move.withheld[i] += share;
  }
}

}  // namespace shoal::reference

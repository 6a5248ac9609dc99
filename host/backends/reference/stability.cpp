#include "host/backends/reference/stability.hpp"

#include <numeric>

#include "host/backends/reference/flows.hpp"
#include "host/system/jacobian.hpp"

namespace shoal::reference {

using kernels::kSuspectChange;

Stability::Stability(const System& system) : system_(&system) {
  const std::vector<Expr> slopes = drift_slopes(system);
  has_slopes_ = !slopes.empty();
  slopes_ = step_tape(slopes);
}

/// Uses power iteration, with each coordinate scaled by its `unit`. A unit of 0 leaves it out.
Stability::Reach Stability::reach_at(const Point& point, const Stretch& stretch,
                                     const std::vector<double>& position,
                                     const std::vector<double>& unit) {
  constexpr std::size_t kSettling = 4;
  constexpr std::size_t kMeasured = 8;
  const double least = kernels::least_noted_reach(system_->variant == Variant::kRefined);
  const double time = coefficient_time(*system_, stretch);
  std::vector<double> vector(unit.size());
  for (std::size_t i = 0; i < vector.size(); ++i)
    vector[i] = (i % 2 == 0 ? 1 : -1) * (1 - 0.07 * static_cast<double>(i % 7));

  Reach reach;
  std::vector<double> sizes{4};
  bool grows = false;
  for (std::vector<double> image(unit.size()); sizes.size() <= kSettling + kMeasured;) {
    std::ranges::transform(vector, unit, image.begin(), std::multiplies());
    const auto slopes = slopes_(point.bindings(stretch.start, time)
                                    .bind(Kind::kCoordinate, position)
                                    .bind(Kind::kDirection, image));
    double size = 0;
    for (std::size_t i = 0; i < image.size(); ++i) {
      image[i] = unit[i] > 0 ? slopes[i] * stretch.length / unit[i] : 0;
      const bool overflows = !std::isfinite(image[i]);
      if (overflows) image[i] = 0;
      if (!reach.overflows && (overflows || std::abs(image[i]) > size)) reach.state = i;
      reach.overflows = reach.overflows || overflows;
      size = std::max(size, std::abs(image[i]));
    }
    if (!(size * sizes.back() > least * least)) return reach;
    sizes.push_back(size);
    for (double& entry : image) entry /= size;
    grows = std::inner_product(image.begin(), image.end(), vector.begin(), 0.0) >
            0.99 * std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0);
    vector = image;
  }
  double mean_log = 0;
  for (const double size : std::span(sizes).last(kMeasured)) mean_log += std::log(size) / kMeasured;
  reach.size = grows ? 0 : std::exp(mean_log);
  return reach;
}

bool Stability::is_suspect(const Path& path, const Stretch& stretch) const {
  for (std::size_t i = 0; const Coordinate& coordinate : system_->coordinates) {
    const double before = stretch.start.position[i];
    const double after = path.now.position[i++];
    if (coordinate.truncated && before > 0 && !(after > 0)) return true;
    if (coordinate.logarithmic && before > -kInfinity &&
        !(std::abs(after - before) <= kSuspectChange))
      return true;
  }
  return kernels::is_examined(stretch.step, system_->variant == Variant::kRefined);
}

void Stability::examine(Path& path, const Point& point, const Stretch& stretch, const Move& move) {
  constexpr double kRemnant = 1e-3;
  constexpr double kBeyondMeasure = 1000;
  if (!has_slopes_ || path.unstable_state || !is_suspect(path, stretch)) return;
  std::vector<double> unit;
  bool overshoots = false;
  for (std::size_t i = 0; const Coordinate& coordinate : system_->coordinates) {
    const double before = stretch.start.position[i];
    const double after = path.now.position[i];
    unit.push_back(coordinate.moves ? std::abs(before) + std::abs(after - before) : 0);
    if (coordinate.logarithmic) {
      unit[i] = before > -kInfinity ? 1 : 0;
      overshoots = overshoots || move.stage[i] > before + kSuspectChange;
    } else if (coordinate.truncated && coordinate.moves && !(after > 0)) {
      const double peak = std::max(before, move.stage[i]);
      unit[i] = peak < kRemnant * point.constants().value(Kind::kInitial, i) ? 0 : peak;
      overshoots = overshoots || move.stage[i] > std::max(2 * before, Flows::kTrace);
    }
    ++i;
  }
  const auto note = [&](double size, std::size_t state) {
    if (size > 0) path.note_rate(size / stretch.length, size > kernels::kStableReach, state);
  };
  const Reach first = reach_at(point, stretch, stretch.start.position, unit);
  note(first.size, first.state);
  if (!overshoots && first.size <= 1) return;
  const Reach last = reach_at(point, stretch, move.stage, unit);
  note(last.overflows && overshoots ? kBeyondMeasure : last.size, last.state);
}

}  // namespace shoal::reference

#include "host/backends/reference/fading.hpp"

#include <numbers>

namespace shoal::reference {
namespace {

/// Andersen's law for a quantity that is never negative, with this mean and the variance 1.
double quadratic_or_exponential(double mean, double normal) {
  constexpr double kBeyondNormals = 7;
  if (mean == 0) return 0;
  const double psi = 1 / (mean * mean);
  if (psi <= 1) {
    const double b = std::sqrt(2 / psi - 1 + std::sqrt(2 / psi) * std::sqrt(2 / psi - 1));
    return mean < kBeyondNormals ? mean / (1 + b * b) * std::pow(b + normal, 2) : mean + normal;
  }
  const double positive = 2 / (psi + 1);
  const double upper_tail = std::erfc(normal / std::numbers::sqrt2) / 2;
  return upper_tail < positive ? std::log(positive / upper_tail) * mean / positive : 0;
}

}  // namespace

Fading::Fading(const System& system) : system_(&system), near_edge_(step_tape({system.near_edge})) {
  std::vector<Expr> shares;
  for (const auto& [wiener, state, low, high, feedback] : system.fading_noises)
    shares.insert(shares.end(), {system.coordinates[state].diffusion[wiener], low, high, feedback});
  shares_ = step_tape(shares);
}

std::vector<Fading::Share> Fading::shares_at(const Point& point, const Stretch& stretch,
                                             const Moment& moment) {
  const auto values = point.evaluate(shares_, moment, coefficient_time(*system_, stretch));
  std::vector<Share> shares;
  shares.reserve(system_->fading_noises.size());
  for (std::size_t n = 0; n < values.size(); n += 4)
    shares.push_back({system_->fading_noises[n / 4].state, values[n], values[n + 1], values[n + 2],
                      values[n + 3]});
  return shares;
}

bool Fading::is_near_edge(const Point& point, const Stretch& stretch) {
  const double time = coefficient_time(*system_, stretch);
  return near_edge_(
             point.bindings(stretch.start, time).bind(Kind::kPieceLength, &stretch.length))[0] != 0;
}

bool Fading::passes_edge(const Point& point, const Stretch& stretch,
                         const std::vector<double>& change) {
  return std::ranges::any_of(shares_at(point, stretch, stretch.start), [&](const Share& share) {
    const double end = stretch.start.position[share.state] + change[share.state];
    return end < share.low || end > share.high;
  });
}

void Fading::leave_out(std::vector<double>& increments) const {
  for (const FadingNoise& noise : system_->fading_noises) increments[noise.wiener] = 0;
}

void Fading::skew(const Point& point, const Stretch& stretch, const Moment& middle,
                  std::vector<double>& end, std::vector<double>& increments) {
  // Increments overshoot an edge by this share, so that rounding cannot leave a state short of it.
  constexpr double kHair = 0x1p-48;
  const auto& noises = system_->fading_noises;
  const std::vector<Share> shares = shares_at(point, stretch, middle);
  for (std::size_t first = 0, last = 0; first < noises.size(); first = last) {
    const std::size_t wiener = noises[first].wiener;
    while (last < noises.size() && noises[last].wiener == wiener) ++last;
    const auto own = std::span(shares).subspan(first, last - first);

    double least = -kInfinity;
    double most = kInfinity;
    for (const auto& [state, strength, low, high, feedback] : own) {
      if (strength == 0) continue;
      const double to_low = std::min(low - end[state], 0.0) / strength;
      const double to_high = std::max(high - end[state], 0.0) / strength;
      least = std::max(least, std::min(to_low, to_high));
      most = std::min(most, std::max(to_low, to_high));
    }
    const double response = own.front().feedback * stretch.length / 2;
    const double gain = std::abs(response) < 0.5 ? 1 + response : 1;
    const double unit = (most < -least ? -gain : gain) * std::sqrt(stretch.length);
    const double room = std::min(most, -least) / std::abs(unit);
    double increment = gain * stretch.increments[wiener];
    if (room < 1 / kHair) {
      const double left = quadratic_or_exponential(room, increment / unit);
      increment = unit * (left == 0 ? -room * (1 + kHair) : left - room);
    }
    increments[wiener] = std::clamp(increment, least * (1 + kHair), most * (1 + kHair));
    for (const Share& share : own) end[share.state] += share.strength * increments[wiener];
  }
}

void Fading::land(const Point& point, const Stretch& stretch, const std::vector<double>& end,
                  std::vector<double>& change) {
  for (const auto& [state, strength, low, high, feedback] :
       shares_at(point, stretch, stretch.start)) {
    const double now = stretch.start.position[state];
    const double hair = 0x1p-48 * std::abs(now);
    if (end[state] <= low) change[state] = std::min(change[state], low - now - hair);
    if (end[state] >= high) change[state] = std::max(change[state], high - now + hair);
  }
}

}  // namespace shoal::reference

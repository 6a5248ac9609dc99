#include "host/backends/reference/scheme.hpp"

namespace shoal::reference {

Scheme::Scheme(const System& system) : system_(&system) {
  std::vector<Expr> drift;
  std::vector<Expr> diffusion;
  std::vector<Expr> second_order;
  for (const Coordinate& coordinate : system.coordinates) {
    for (std::size_t j = 0; j < system.wieners; ++j) {
      if (coordinate.diffusion[j].is(0)) continue;
      entries_.push_back({drift.size(), j});
      diffusion.push_back(coordinate.diffusion[j]);
    }
    drift.push_back(coordinate.drift);
    second_order.push_back(coordinate.second_order);
    if (coordinate.second_order.uses(Kind::kSign)) signs_.resize(system.wieners);
  }
  drift_ = Tape(drift);
  diffusion_ = Tape(diffusion);
  second_order_ = Tape(second_order);

  std::vector<Expr> coefficients(system.milstein_terms.size());
  std::ranges::transform(system.milstein_terms, coefficients.begin(), &MilsteinTerm::coefficient);
  milstein_ = Tape(coefficients);
}

void Scheme::add_shock(const Point& point, const Stretch& stretch,
                       std::span<const double> increments, std::vector<double>& change) {
  const auto diffusion = point.evaluate(diffusion_, stretch.start, coefficient_time(stretch));
  for (std::size_t n = 0; n < entries_.size(); ++n)
    change[entries_[n].state] += diffusion[n] * increments[entries_[n].wiener];
}

void Scheme::add_second_order(const Path& path, const Point& point, const Stretch& stretch,
                              std::vector<double>& change) {
  for (std::size_t j = 0; j < signs_.size(); ++j) {
    const std::uint32_t word =
        stretch.block(path, kernels::Purpose::kAreas, j / 128).words[j / 32 % 4];
    signs_[j] = ((word >> j % 32) % 2 == 1 ? 1 : -1) * std::sqrt(stretch.length);
  }
  const double time = coefficient_time(stretch);
  const auto terms = second_order_(point.bindings(stretch.start, time)
                                       .bind(Kind::kIncrement, stretch.increments)
                                       .bind(Kind::kSign, signs_)
                                       .bind(Kind::kPieceLength, &stretch.length));
  for (std::size_t i = 0; i < terms.size(); ++i) change[i] += terms[i];
}

void Scheme::find_change(Path& path, const Point& point, const Stretch& stretch,
                         const Observer& observer, std::vector<double>& change) {
  const double time = coefficient_time(stretch);
  const auto first = point.evaluate(drift_, stretch.start, time);
  first_drift_.assign(first.begin(), first.end());
  change = first_drift_;
  for (double& entry : change) entry *= stretch.length;
  add_shock(point, stretch, stretch.increments, change);

  const auto milstein = point.evaluate(milstein_, stretch.start, time);
  for (std::size_t n = 0; const MilsteinTerm& term : system_->milstein_terms)
    change[term.state] +=
        milstein[n++] * (stretch.increments[term.first] * stretch.increments[term.second] -
                         (term.first == term.second ? stretch.length : 0));
  if (system_->scheme != shoal::Scheme::kHeun) return;

  observer.place(path, stretch.start.position, change, path.now.position);
  add_second_order(path, point, stretch, change);
  const auto second = point.evaluate(drift_, path.now, time);
  for (std::size_t i = 0; i < change.size(); ++i) {
    // An infinite death rate leaves nothing whose rate could be asked again.
    const bool gone = system_->coordinates[i].logarithmic && path.now.position[i] == -kInfinity;
    change[i] = gone ? -kInfinity : change[i] + (second[i] - first_drift_[i]) * stretch.length / 2;
  }
}

}  // namespace shoal::reference

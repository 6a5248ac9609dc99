#include "host/backends/reference/scheme.hpp"

namespace shoal::reference {
namespace {

void add_to(std::vector<double>& sums, std::span<const double> terms) {
  std::ranges::transform(sums, terms, sums.begin(), std::plus());
}

}  // namespace

Scheme::Scheme(const System& system)
    : system_(&system), flows_(system), fading_(system), implicit_(system) {
  std::vector<Expr> diffusion;
  std::vector<Expr> second_order;
  for (const Coordinate& coordinate : system.coordinates) {
    for (std::size_t j = 0; j < system.wieners; ++j) {
      if (coordinate.diffusion[j].is(0)) continue;
      entries_.push_back({second_order.size(), j});
      diffusion.push_back(coordinate.diffusion[j]);
    }
    second_order.push_back(coordinate.second_order);
    if (coordinate.second_order.uses(Kind::kSign) || traits_of(system.scheme).is_implicit)
      signs_.resize(system.wieners);
  }
  diffusion_ = step_tape(diffusion);
  second_order_ = step_tape(second_order);

  std::vector<Expr> coefficients(system.milstein_terms.size());
  std::ranges::transform(system.milstein_terms, coefficients.begin(), &MilsteinTerm::coefficient);
  milstein_ = step_tape(coefficients);
}

void Scheme::add_shock(const Point& point, const Stretch& stretch, const Moment& moment,
                       std::span<const double> increments, std::vector<double>& change) {
  const auto diffusion = point.evaluate(diffusion_, moment, coefficient_time(stretch));
  for (std::size_t n = 0; n < entries_.size(); ++n)
    change[entries_[n].state] += diffusion[n] * increments[entries_[n].wiener];
}

void Scheme::set_noise(const Task& task, bool defers_fading) {
  for (std::size_t j = 0; j < signs_.size(); ++j) {
    const std::uint32_t word =
        task.stretch.block(task.path, kernels::Purpose::kAreas, j / 128).words[j / 32 % 4];
    signs_[j] = ((word >> j % 32) % 2 == 1 ? 1 : -1) * std::sqrt(task.stretch.length);
  }
  increments_ = task.stretch.increments;
  lengths_ = {task.stretch.length, defers_fading ? 0 : task.stretch.length};
  if (defers_fading) fading_.leave_out(increments_);
  if (defers_fading && !signs_.empty()) fading_.leave_out(signs_);
}

void Scheme::add_higher_terms(const Task& task, std::vector<double>& shock) {
  const Stretch& stretch = task.stretch;
  const double time = coefficient_time(stretch);
  const auto milstein = task.point.evaluate(milstein_, stretch.start, time);
  for (std::size_t n = 0; const auto& [state, j, k, coefficient] : system_->milstein_terms) {
    const double variance = j == k ? lengths_.at(system_->increment_variance(j).index()) : 0;
    shock[state] += milstein[n++] * (increments_[j] * increments_[k] - variance);
  }
  add_to(shock, second_order_(task.point.bindings(stretch.start, time)
                                  .bind(Kind::kIncrement, increments_)
                                  .bind(Kind::kSign, signs_)
                                  .bind(Kind::kPieceLength, lengths_)));
}

void Scheme::set_stage(const Task& task, Move& move) {
  const auto& [path, point, stretch, domain] = task;
  domain.place(path, point, stretch.start.position, move.change, move.stage);
  flows_.open_outflows(path, point, stretch, domain, path.now, move.stage);
}

void Scheme::take_first_stage(const Task& task, Move& move) {
  const auto& [path, point, stretch, domain] = task;
  const auto first = flows_.drift(point, stretch, stretch.start, move.start);
  first_drift_.assign(first.begin(), first.end());
  move.change = first_drift_;
  for (double& entry : move.change) entry *= stretch.length;
  flows_.limit_outflows(path, point, stretch, 1, move);
  shock_.assign(first.size(), 0);
  add_shock(point, stretch, stretch.start, increments_, shock_);
}

void Scheme::move_in_one_stage(const Task& task, Move& move) {
  take_first_stage(task, move);
  add_higher_terms(task, shock_);
  add_to(move.change, shock_);
}

void Scheme::move_by_heun(const Task& task, Move& move) {
  const auto& [path, point, stretch, domain] = task;
  take_first_stage(task, move);
  add_to(move.change, shock_);
  set_stage(task, move);
  const auto second = flows_.drift(point, stretch, path.now, move.stage);
  for (std::size_t i = 0; i < second.size(); ++i)
    move.change[i] = (first_drift_[i] + second[i]) * stretch.length / 2;
  flows_.limit_outflows(path, point, stretch, 2, move);
  add_higher_terms(task, shock_);
  add_to(move.change, shock_);
  // After an infinite death rate the population is 0, where the second stage's rate means nothing.
  for (std::size_t i = 0; i < move.change.size(); ++i)
    if (system_->coordinates[i].logarithmic && move.stage[i] == -kInfinity)
      move.change[i] = -kInfinity;
}

void Scheme::move_implicitly(const Task& task, Move& move) {
  constexpr double kShare = kernels::kInnerStage;
  const auto& [path, point, stretch, domain] = task;
  std::vector<double> early_shock(move.start.size());
  shock_ = move.change = early_shock;
  std::vector<double> early = signs_;
  for (std::size_t j = 0; j < early.size(); ++j)
    early[j] = kShare * increments_[j] + std::sqrt(kShare * (1 - kShare)) * signs_[j];
  add_shock(point, stretch, stretch.start, early, early_shock);
  add_shock(point, stretch, stretch.start, increments_, shock_);
  add_higher_terms(task, shock_);
  implicit_.solve(path, point, stretch, domain, flows_, kShare, early_shock, move.change);
  std::vector<double> known = shock_;
  for (std::size_t i = 0; i < known.size(); ++i)
    known[i] += (1 - kShare) * (move.change[i] - early_shock[i]) / kShare;
  implicit_.solve(path, point, stretch, domain, flows_, 1, known, move.change);
  set_stage(task, move);
  flows_.limit_outflows(path, point, stretch, 2, move);
}

void Scheme::add_fading_noise(const Task& task, Move& move) {
  const auto& [path, point, stretch, domain] = task;
  std::vector<double> half = move.change;
  for (double& entry : half) entry /= 2;
  Moment middle = stretch.start;
  domain.place(path, point, stretch.start.position, half, middle.position);

  std::vector<double> increments(increments_.size());
  std::vector<double> end = stretch.start.position;
  add_to(end, move.change);
  fading_.skew(point, stretch, middle, end, increments);
  add_shock(point, stretch, middle, increments, move.change);
  fading_.land(point, stretch, end, move.change);
}

void Scheme::find_move(Path& path, const Point& point, const Stretch& stretch, const Domain& domain,
                       Move& move) {
  const Task task{path, point, stretch, domain};
  const auto take = [&](bool defers_fading) {
    set_noise(task, defers_fading);
    move.start = stretch.start.position;
    flows_.open_outflows(path, point, stretch, domain, stretch.start, move.start);
    move.stage = move.start;
    switch (system_->scheme) {
      case shoal::Scheme::kHeun: move_by_heun(task, move); break;
      // Milstein's scheme differs from Euler's only in the system's terms.
      case shoal::Scheme::kEuler:
      case shoal::Scheme::kMilstein: move_in_one_stage(task, move); break;
      case shoal::Scheme::kImplicit: move_implicitly(task, move); break;
    }
  };
  // Near an edge at which noises fade, those noises are added after the rest of the move.
  const bool fades = !system_->fading_noises.empty() && stretch.length > 0;
  bool defers_fading = fades && fading_.is_near_edge(point, stretch);
  take(defers_fading);
  if (fades && !defers_fading && fading_.passes_edge(point, stretch, move.change)) {
    defers_fading = true;
    take(defers_fading);
  }
  if (defers_fading) add_fading_noise(task, move);

  for (std::size_t i = 0; !system_->walls.empty() && i < move.change.size(); ++i)
    if (domain.is_still(path, point, i, stretch.start.position[i])) move.change[i] = 0;
}

}  // namespace shoal::reference

#include "host/ensemble/mean_time.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/numerics/intervals.hpp"
#include "host/ensemble/steadiness.hpp"
#include "host/options/spelling.hpp"

namespace shoal {
namespace {

/// The rate of extinction among the survivors, between two saved times.
struct Hazard {
  double rate = 0;
  double relative_error = 0;
};

/// The saves that begin two spans of time. The early span ends where the late one begins, and the
/// late one at t_end. Each lasts about as long as all that went before it.
struct TailSpans {
  std::size_t early = 0;
  std::size_t late = 0;
};

/// The tests of whether an exponential tail has set in.
class Tail {
 public:
  Tail(const Model& model, const Experiment& experiment, std::size_t condition,
       const ExtinctionResult& found)
      : model_(model),
        experiment_(experiment),
        condition_(model.extinctions[condition].condition.expr),
        found_(found),
        time_(experiment.schedule.saved_times) {}

  /// The latest spans whose late one is `enough`; or why there are none.
  template <class Enough>
  std::string choose_spans(const Enough& enough) {
    if (time_.size() < 4)
      return fmt::format("the run reports too few times; shorten {}, and report them all",
                         option("save_every"));
    if (!enough(0))
      return fmt::format("too few paths have died out; raise {} or {}", option("t_end"),
                         option("paths"));
    const double middle = (time_.back() + time_.front()) / 2;
    const auto period = lasting_period(model_, experiment_, condition_, middle);
    if (!period) return kChanges;

    // Spans of whole periods weigh all seasons alike, and so do spans of very many.
    const auto latest_until = [&](double time, const auto& test) {
      std::size_t k = std::ranges::upper_bound(time_, time) - time_.begin() - 1;
      for (; k > 0; --k) {
        const double cycles = (time_.back() - time_[k]) / *period;
        const bool is_whole = *period == 0 || std::abs(cycles - std::round(cycles)) < 1e-6;
        if (is_whole && test(k)) break;
      }
      return k;
    };
    spans_.late = latest_until(middle, enough);
    spans_.early =
        latest_until((time_[spans_.late] + time_.front()) / 2, [](std::size_t) { return true; });
    if (spans_.early == 0 && *period > 0)
      return fmt::format("too few saved times lie whole periods of {:.6g} before t_end", *period);
    if (spans_.late == 0) return not_yet();
    return lasting_period(model_, experiment_, condition_, time_[spans_.late]) ? "" : kChanges;
  }

  const TailSpans& spans() const { return spans_; }

  /// Empty if the tail has set in.
  std::string objection(const Hazard& early, const Hazard& late) const {
    constexpr double kLargestError = 0.2;
    constexpr double kHarmlessChange = 0.005;
    const Influences causes = influences_on(model_, condition_);
    if (has_long_memory(model_, experiment_, causes))
      return "an uncertain parameter or a slow noise gives each path its own rate of extinction";
    const double error = std::hypot(early.relative_error, late.relative_error);
    const bool is_constant = error <= kLargestError && std::abs(std::log(late.rate / early.rate)) <=
                                                           3 * error + kHarmlessChange;
    const auto is_steady = [&](std::size_t i) { return survivors_are_steady(i); };
    return is_constant && std::ranges::all_of(causes.states, is_steady) ? "" : not_yet();
  }

 private:
  static constexpr const char* kChanges =
      "the model goes on changing with time, so the run does not foretell what follows it";

  static std::string not_yet() {
    return fmt::format("no exponential tail has set in; a longer {} may reach one",
                       option("t_end"));
  }

  /// There are often far more survivors than extinctions, so their moments show a change sooner.
  bool survivors_are_steady(std::size_t state) const {
    if (found_.survivors.empty()) return false;
    const MomentSeries& s = found_.survivors[state];
    const std::size_t a = spans_.late;
    const std::size_t b = time_.size() - 1;
    const auto variance_error = [&](std::size_t k) {
      return std::sqrt((s.kurtosis[k] - 1) / static_cast<double>(found_.survivor_count[k]));
    };
    const double shift = std::abs(s.mean[b] - s.mean[a]);
    const double widening = std::abs(std::log(s.variance[b] / s.variance[a]));
    // Heavy tails make the standard errors useless, so a mean must also not double.
    const bool doubles = found_.survivor_count[b] >= 100 && s.min[b] > 0 && shift > s.mean[a];
    return !doubles &&
           !(shift > 4 * std::hypot(s.mean_se[a], s.mean_se[b]) + 0.01 * std::sqrt(s.variance[a]) +
                         1e-6 * std::abs(s.mean[a])) &&
           !(widening > 4 * std::hypot(variance_error(a), variance_error(b)) + 0.05);
  }

  const Model& model_;
  const Experiment& experiment_;
  const Expr& condition_;
  const ExtinctionResult& found_;
  const std::vector<double>& time_;
  TailSpans spans_;
};

/// The plain paths' times of extinction, counted from t_start.
class Lifetimes {
 public:
  Lifetimes(const Experiment& experiment, const ExtinctionResult& found)
      : found_(found),
        time_(experiment.schedule.saved_times),
        start_(experiment.timeline.start),
        paths_(static_cast<double>(experiment.paths)),
        last_(time_.size() - 1) {}

  double extinct(std::size_t save) const { return static_cast<double>(found_.count[save]); }
  double alive(std::size_t save) const { return static_cast<double>(found_.survivor_count[save]); }
  double deaths_after(std::size_t save) const { return extinct(last_) - extinct(save); }

  Hazard hazard(std::size_t from, std::size_t to) const {
    const double deaths = extinct(to) - extinct(from);
    return {deaths / (lived(to) - lived(from)), 1 / std::sqrt(deaths)};
  }

  struct Mean {
    double value;
    double variance;  ///< Of the estimate.
  };
  /// If each survivor lives on for an exponential time with that mean. Failed paths count as 0.
  Mean completed_by(double remaining) const {
    const double mean = (lived(last_) + alive(last_) * remaining) / paths_;
    const double dead = extinct(last_);
    const double within = dead > 1 ? (dead - 1) * found_.time_if_extinct.variance[last_] : 0;
    const double squares = within + dead * std::pow(mean_if_extinct(last_) - mean, 2) +
                           alive(last_) * (std::pow(time_[last_] - start_ + remaining - mean, 2) +
                                           remaining * remaining);
    return {start_ + mean, squares / (paths_ - 1) / paths_};
  }

 private:
  double mean_if_extinct(std::size_t save) const {
    return found_.count[save] > 0 ? found_.time_if_extinct.mean[save] - start_ : 0;
  }
  /// The time that all paths together have lived until a save.
  double lived(std::size_t save) const {
    return extinct(save) * mean_if_extinct(save) + alive(save) * (time_[save] - start_);
  }

  const ExtinctionResult& found_;
  const std::vector<double>& time_;
  double start_;
  double paths_;
  std::size_t last_;
};

}  // namespace

MeanTime estimate_mean_time(const Model& model, const Experiment& experiment, std::size_t condition,
                            const ExtinctionResult& found) {
  constexpr double kFewestDeaths = 100;
  const Lifetimes lives(experiment, found);
  const std::size_t last = found.count.size() - 1;
  const auto paths = static_cast<double>(experiment.paths);
  const auto [restricted, variance] = lives.completed_by(0);
  static const double kBound = two_sided_normal_bound(0.05);
  MeanTime mean{.at_least = restricted - (paths > 1 ? kBound * std::sqrt(variance) : 0)};
  if (found.count[last] == experiment.paths)
    return {MeanTime::Basis::kAllPaths, restricted, std::sqrt(variance), mean.at_least};

  Tail tail(model, experiment, condition, found);
  std::string& obstacle = mean.why_only_a_bound;
  if (lives.extinct(last) + lives.alive(last) < paths) {
    obstacle = "some paths failed";
  } else if (experiment.is_deterministic) {
    obstacle = "it has not happened by t_end";
  } else {
    obstacle =
        tail.choose_spans([&](std::size_t k) { return lives.deaths_after(k) >= kFewestDeaths; });
  }
  if (!obstacle.empty()) return mean;

  const auto [from, split] = tail.spans();
  const Hazard early = lives.hazard(from, split);
  const Hazard late = lives.hazard(split, last);
  const double remaining = 1 / late.rate;
  const auto [value, spread] = lives.completed_by(remaining);
  // The second term is what the uncertain rate adds to the spread of the completed times.
  const double error = std::sqrt(spread + lives.alive(split) * lives.alive(last) *
                                              std::pow(remaining * late.relative_error / paths, 2));
  // The shape of a tail does not matter if it adds next to nothing, unless it is getting heavier.
  const bool is_negligible = value - restricted < error / 2 && late.rate > 0.7 * early.rate;
  if (!is_negligible) obstacle = tail.objection(early, late);
  if (!obstacle.empty()) return mean;
  return {MeanTime::Basis::kExponentialTail, value, error, mean.at_least,
          experiment.schedule.saved_times[split]};
}

void complete_mean_time(const Model& model, const Experiment& experiment, std::size_t condition,
                        std::span<const std::vector<double>> weights, ExtinctionResult& found) {
  const std::vector<double>& time = experiment.schedule.saved_times;
  const std::size_t last = time.size() - 1;
  Tail tail(model, experiment, condition, found);
  std::string& obstacle = found.mean_time.why_only_a_bound;
  obstacle = tail.choose_spans([](std::size_t) { return true; });
  if (!obstacle.empty()) return;

  const auto lived = [&](std::size_t from, std::size_t to) {
    double sum = 0;
    for (std::size_t k = from; k < to; ++k)
      sum += (time[k + 1] - time[k]) * (1 - (found.probability[k] + found.probability[k + 1]) / 2);
    return sum;
  };
  const auto hazard = [&](std::size_t from, std::size_t to) {
    std::vector<double> deaths(weights[to].size());
    std::ranges::transform(weights[to], weights[from], deaths.begin(), std::minus());
    const RepeatedEstimate estimate = estimate_from_repeats(deaths);
    return Hazard{estimate.mean / lived(from, to),
                  estimate.variation / std::sqrt(static_cast<double>(deaths.size()))};
  };
  const auto [from, split] = tail.spans();
  const Hazard late = hazard(split, last);
  obstacle = tail.objection(hazard(from, split), late);
  if (!obstacle.empty()) return;
  const double rest = (1 - found.probability[split]) / late.rate;
  found.mean_time = {MeanTime::Basis::kExponentialTail, time.front() + lived(0, split) + rest,
                     rest * late.relative_error, found.mean_time.at_least, time[split]};
}

}  // namespace shoal

#include "host/studies/invasion_rate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/numerics/intervals.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/options/spelling.hpp"
#include "host/studies/compiled_invasion.hpp"

namespace shoal::theory {
namespace {

/// What one simulation has gathered, as rates.
struct Gathered {
  Window window;
  Result result;
  double mean = 0;
  double error = 0;
  double trend = 0;  ///< The change of the rate from the window's start to its end.
  double trend_error = 0;
};

Gathered gather(PilotedSimulator& simulator, const InvasionModel& invasion, const Window& window,
                Overrides overrides) {
  overrides.merge(InvasionModel::values_for(window));
  overrides.merge(CompiledInvasion::numbers_of(invasion.model));
  Result result = simulator.run_planned(simulator.plan(overrides));
  // Leaving failed paths out would bias the mean.
  if (result.failed_paths > 0)
    throw LeftOut(fmt::format(
        "{} paths of its simulation failed, as they do if its growth or a resident is not finite",
        result.failed_paths));
  const SeriesResult growth = result.series[invasion.growth];
  const SeriesResult trend = result.series[invasion.trend];
  const double length = window.length();
  return {window,
          std::move(result),
          (growth.mean.back() - overrides[InvasionModel::kGrowthOffset]) / length,
          growth.mean_se.back() / length,
          (trend.mean.back() - InvasionModel::kOffset) / length,
          trend.mean_se.back() / length};
}

/// Members that never mix, such as the odd and even years of a strict biennial, drift apart in a
/// random environment. Their total follows the luckier one, and so overstates the rate for very
/// long. The growth of their geometric mean does not, and bounds the rate from below.
void check_mixing(const InvasionModel& invasion, const Gathered& gathered, InvasionRate& rate) {
  if (!invasion.evenness || !gathered.window.is_tapered) return;
  const SeriesResult& evenness = gathered.result.series[*invasion.evenness];
  const double scale = std::pow(gathered.window.length(), -2);
  const double lag = (InvasionModel::kOffset - evenness.mean.back()) * scale;
  const double error = evenness.mean_se.back() * scale;
  if (!(lag > 4 * error + gathered.error / 2)) return;
  rate.low -= lag + 2 * error;
  rate.mean -= lag / 2;
  rate.standard_error = std::hypot(rate.standard_error, lag / 2);
  rate.is_settled = false;
  rate.warnings.push_back(fmt::format(
      "The members mix too slowly, or never, so their total overstates the invasion rate by up to "
      "{:.2g}. The interval allows for that, and a longer {} narrows it.",
      lag, option("t_end")));
}

/// Takes a rate without noise to its limit, which is the leading eigenvalue or the Floquet
/// exponent where the residents settle. One path is cheap, so the run is lengthened until the rate
/// has no trend, and then the step is halved, with Richardson's extrapolation.
class Refinement {
 public:
  Refinement(const InvasionModel& invasion, CompiledInvasion& compiled, const Gathered& first,
             double precision)
      : invasion_(invasion),
        simulator_(compiled.with_free_step(first.result.run.scheme)),
        precision_(precision),
        start_(first.result.run.timeline.start),
        dt_(std::min(first.result.run.timeline.dt, first.result.run.timeline.save_every)),
        scale_(1 / first.window.length()),
        latest_(first) {}

  void lengthen(std::optional<double> period) {
    constexpr double kMostStepsToSettle = 2.5e5;
    const auto is_unsettled = [&] {
      return invasion_.depends_on_states &&
             (!latest_.window.is_tapered || std::abs(latest_.trend) > tolerance());
    };
    while (period && (is_unsettled() || !latest_.window.is_balanced) &&
           2 * steps() <= kMostStepsToSettle)
      run(invasion_window(start_, 2 * latest_.window.to - start_, period));
  }

  void shorten_step(InvasionRate& rate) {
    constexpr double kMostSteps = 2e6;
    run(latest_.window);
    const double gain = std::exp2(latest_.result.run.weak_order) - 1;
    double estimate = latest_.mean;
    double change = NAN;
    // A step's error far below the trend that is left would not narrow the interval.
    const bool has_trend = invasion_.depends_on_states && latest_.window.is_tapered;
    const auto is_fine = [&] {
      return std::abs(change) <= std::max(tolerance(), has_trend ? std::abs(latest_.trend) / 2 : 0);
    };
    while (!is_fine() && (std::isnan(change) || 2 * steps() <= kMostSteps)) {
      const double coarse = latest_.mean;
      dt_ /= 2;
      run(latest_.window);
      const double better = latest_.mean + (latest_.mean - coarse) / gain;
      change = std::exchange(estimate, better) - better;
    }
    const double margin = std::abs(change) + (has_trend ? std::abs(latest_.trend) : 0);
    rate.mean = estimate;
    rate.low = estimate - margin;
    rate.high = estimate + margin;
    rate.step_bias = 0;
    rate.step_bias_error = std::abs(change);
    rate.is_converged = margin <= 10 * tolerance() && latest_.window.is_balanced &&
                        (has_trend || !invasion_.depends_on_states);
    // A run calls a bias small below this share of a value that has no sampling error.
    const bool is_small = std::abs(change) <= 1e-3 * std::max(std::abs(estimate), scale_);
    rate.bias = {.status = is_small ? Bias::Status::kSmall : Bias::Status::kLarge, .paths = 1};
    if (!is_small)
      rate.warnings.push_back(fmt::format(
          "Halving a step of {:.3g} still moves the rate by {:.2g}, as it does where the residents "
          "are chaotic.",
          2 * dt_, std::abs(change)));
  }

  const Gathered& latest() const { return latest_; }

 private:
  double tolerance() const { return precision_ * std::max(std::abs(latest_.mean), scale_); }
  double steps() const { return static_cast<double>(latest_.result.run.steps); }
  void run(Window window) {
    latest_ = gather(simulator_, invasion_, window, {{CompiledInvasion::kStep, dt_}});
  }

  const InvasionModel& invasion_;
  PilotedSimulator& simulator_;
  double precision_;
  double start_;
  double dt_;
  double scale_;  ///< The rate at which the group would grow e-fold in the first window.
  Gathered latest_;
};

void take_as_simulated(const InvasionModel& invasion, const Gathered& gathered,
                       InvasionRate& rate) {
  const double margin = two_sided_normal_bound(0.05) * gathered.error;
  rate.mean = gathered.mean;
  rate.standard_error = gathered.error;
  rate.low = gathered.mean - margin;
  rate.high = gathered.mean + margin;
  rate.bias = gathered.result.bias;
  for (const BiasCurve& curve : rate.bias.curves) {
    if (curve.statistic != BiasCurve::Statistic::kMean ||
        curve.name != invasion.model.states[invasion.growth].name)
      continue;
    rate.step_bias = curve.bias.back() / gathered.window.length();
    rate.step_bias_error = curve.error.back() / gathered.window.length();
  }
}

void check_settling(const InvasionModel& invasion, const Gathered& gathered, InvasionRate& rate) {
  const Window& window = gathered.window;
  rate.trend = gathered.trend;
  if (!window.is_balanced) {
    rate.warnings.push_back(fmt::format(
        "The second half of the run holds no whole period of the model, so the invasion rate "
        "weighs its seasons unevenly. A longer {} lessens that.",
        option("t_end")));
  } else if (!invasion.depends_on_states) {
    rate.is_settled = true;
  } else if (!window.is_tapered) {
    rate.warnings.push_back(fmt::format(
        "The second half of the run holds fewer than three periods, too few to tell whether the "
        "invasion rate has settled. Use a longer {}.",
        option("t_end")));
  } else {
    // A trend matters if it is beyond chance, and over a thousandth of the rate or of the growth.
    const double harmless = 1e-3 * std::max(std::abs(rate.mean), 1 / window.length());
    rate.is_settled = !(std::abs(gathered.trend) > 4 * gathered.trend_error + harmless);
    if (!*rate.is_settled)
      rate.warnings.push_back(fmt::format(
          "The invasion rate has not settled: it changes by about {:+.2g} between t = {:.6g} and "
          "{:.6g}. Use a longer {}.",
          gathered.trend, window.from, window.to, option("t_end")));
  }
}

}  // namespace

InvasionRate measure_invasion(const InvasionModel& invasion, CompiledInvasion& compiled,
                              const Window& window, std::optional<double> period,
                              double precision) {
  const RunOptions& options = compiled.piloted().options();
  const Experiment plan = compiled.piloted().plan(CompiledInvasion::numbers_of(invasion.model));
  InvasionRate rate{.is_random = !plan.is_deterministic};
  const bool refines = options.pilot && !options.dt && !rate.is_random;
  // Refining finds the rate's own step, so the pilot need only find one that suits the residents.
  Gathered gathered =
      gather(compiled.piloted(), invasion, window,
             {{InvasionModel::kGrowthOffset, refines ? InvasionModel::kOffset : 0}});
  if (refines) {
    Refinement refinement(invasion, compiled, gathered, precision);
    refinement.lengthen(period);
    refinement.shorten_step(rate);
    gathered = refinement.latest();
  } else {
    take_as_simulated(invasion, gathered, rate);
  }
  rate.window = gathered.window;
  rate.dt = gathered.result.run.timeline.dt;
  std::ranges::copy(gathered.result.warnings, std::back_inserter(rate.warnings));
  check_settling(invasion, gathered, rate);
  if (rate.is_random) check_mixing(invasion, gathered, rate);
  return rate;
}

}  // namespace shoal::theory

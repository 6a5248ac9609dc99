#include "host/studies/invasion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/laws/periodicity.hpp"
#include "analysis/numerics/intervals.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/ensemble/piloted_simulator.hpp"
#include "host/options/spelling.hpp"
#include "host/theory/invasion_model.hpp"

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
                Overrides overrides = {}) {
  overrides.merge(InvasionModel::values_for(window));
  Result result = simulator.run_planned(simulator.plan(overrides));
  // Leaving failed paths out would bias the mean.
  if (result.failed_paths > 0)
    throw LeftOut(fmt::format("{} paths of its simulation failed", result.failed_paths));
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

/// Takes a rate without noise to its limit, which is the leading eigenvalue or the Floquet
/// exponent where the residents settle. One path is cheap, so the run is lengthened until the rate
/// has no trend, and then the step is halved, with Richardson's extrapolation.
class Refinement {
 public:
  Refinement(InvasionModel invasion, RunOptions options, const Gathered& first)
      : invasion_(with_free_step(std::move(invasion))),
        simulator_(invasion_.model, without_pilots(std::move(options), first.result.run)),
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
    while (!(std::abs(change) <= tolerance()) &&
           (std::isnan(change) || 2 * steps() <= kMostSteps)) {
      const double coarse = latest_.mean;
      dt_ /= 2;
      run(latest_.window);
      const double better = latest_.mean + (latest_.mean - coarse) / gain;
      change = std::exchange(estimate, better) - better;
    }
    const bool has_trend = invasion_.depends_on_states && latest_.window.is_tapered;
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
  static constexpr const char* kStep = "window step";

  static InvasionModel with_free_step(InvasionModel invasion) {
    Model& model = invasion.model;
    model.run.dt = Formula{Expr::symbol(Kind::kParameter, model.parameters.size())};
    model.parameters.push_back({kStep, {1}});
    const Expr start = model.run.t_start ? model.run.t_start->expr : 0;
    model.run.save_every = Formula{model.run.t_end->expr - start};
    return invasion;
  }

  static RunOptions without_pilots(RunOptions options, const Provenance& chosen) {
    options.pilot = false;
    options.scheme = chosen.scheme;
    options.save_every.reset();
    return options;
  }

  double tolerance() const { return 1e-8 * std::max(std::abs(latest_.mean), scale_); }
  double steps() const { return static_cast<double>(latest_.result.run.steps); }
  void run(Window window) { latest_ = gather(simulator_, invasion_, window, {{kStep, dt_}}); }

  InvasionModel invasion_;
  PilotedSimulator simulator_;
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

InvasionRate simulate_invasion(const Model& model, const Group& group, RunOptions options) {
  const Experiment plan = plan_experiment(model, make_system(model, Scheme::kHeun), options);
  const std::optional<double> period = ModelPeriod(model)(plan.values);
  const Window window = invasion_window(plan.timeline.start, plan.timeline.end, period);
  const InvasionModel invasion = invasion_model(model, plan.values, group, window);

  options.set.clear();
  options.t_end.reset();
  options.paths = options.paths.value_or(paths_for_invasion(plan.paths));
  options.final_only = true;
  options.reports_means = false;
  // The invader's density is far below the range of single precision.
  options.precision = Precision::kDouble;
  // Milstein's condition on the noises has been checked for the original model only.
  if (traits_of(method_of(model, options).scheme).has_milstein_terms)
    options.scheme = Scheme::kHeun;

  PilotedSimulator simulator(invasion.model, options);

  InvasionRate rate{.group = group, .is_random = !simulator.plan().is_deterministic};
  const bool refines = options.pilot && !options.dt && !rate.is_random;
  // Refining finds the rate's own step, so the pilot need only find one that suits the residents.
  Gathered gathered =
      gather(simulator, invasion, window,
             {{InvasionModel::kGrowthOffset, refines ? InvasionModel::kOffset : 0}});
  if (refines) {
    Refinement refinement(invasion, options, gathered);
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
  return rate;
}

}  // namespace shoal::theory

#include "analysis/long_run_mean.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "analysis/left_out.hpp"
#include "analysis/periodicity.hpp"
#include "analysis/quadrature.hpp"
#include "analysis/symbols.hpp"
#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal::theory {
namespace {

/// Expressions that change exactly where `e` jumps or has a kink.
std::vector<Expr> branches_of(const Expr& e) {
  std::vector<Expr> branches;
  for (const Expr& node : nodes_of({&e, 1})) {
    if (node.uses_only({Kind::kParameter, Kind::kState})) continue;
    if (node.op() == Op::kMod) {
      branches.push_back(floor(node[0] / node[1]));
    } else if (jumps(node)) {
      branches.push_back(node);
    } else if (node.op() == Op::kMin || node.op() == Op::kMax) {
      branches.push_back(less(node[0], node[1]));
    } else if (node.op() == Op::kAbs) {
      branches.push_back(less(node[0], 0));
    }
  }
  return branches;
}

/// The noises are independent, so one that enters linearly can be replaced by its mean.
Expr without_linear_noises(const Model& model, Expr e, std::vector<std::size_t>& others) {
  for (std::size_t j = 0; j < model.noises.size() && e.uses(Kind::kNoise); ++j) {
    const Expr noise = noise_symbol(j);
    if (is_affine(e, [&](const Expr& part) { return !depends_on(part, noise); })) {
      e = substitute(e, noise, model.noises[j].mean);
    } else {
      others.push_back(j);
    }
  }
  return e;
}

}  // namespace

/// Averages one part: over each of its noises in turn, and innermost over the clock.
class LongRunMean::Averager {
 public:
  Averager(const LongRunMean& whole, Part& part, const Values& values,
           std::span<const double> states)
      : whole_(&whole), part_(&part), values_(&values), noises_(whole.noises_.size()) {
    bindings_ = values.bindings().bind(Kind::kState, states).bind(Kind::kNoise, noises_);
    bindings_.bind(whole.clock_, &clock_);
  }

  double mean() {
    const auto periods = part_->periods(bindings_);
    std::ranges::copy_if(periods, std::back_inserter(periods_),
                         [](double period) { return std::isfinite(period); });
    if (whole_->given_period_) return mean_over_given((*values_)(*whole_->given_period_));
    if (std::ranges::any_of(part_->trends(bindings_), [](double trend) { return trend != 0; }))
      throw LeftOut("its growth rate has a trend, or no period that can be inferred");
    choose_window(periods_);
    return over_noises(0);
  }

 private:
  double mean_over_given(double period) {
    choose_window({period});
    const double first = over_noises(0);
    for (const double later : {1.0, 7.0}) {
      start_ = later * length_;
      if (std::isfinite(first) &&
          !(std::abs(over_noises(0) - first) <= 1e-7 * (1 + std::abs(first))))
        throw LeftOut("its growth rate does not repeat with the period given under [run]");
    }
    return first;
  }

  void choose_window(std::vector<double> periods) {
    auto common = common_period(periods);
    if (!common) throw LeftOut("the periods in its growth rate have no common multiple");
    length_ = *common;
    if (whole_->clock_ != Kind::kCounter) return;
    // Firings that never return to the same phase spread evenly over all phases (Weyl), so that
    // their mean is the integral.
    periods.push_back(1);
    common = common_period(periods);
    discrete_ = common.has_value();
    if (discrete_) length_ = std::round(*common);
  }

  double over_noises(std::size_t level) {
    if (level == part_->noises.size()) return over_clock();
    const ColouredNoise& noise = whole_->noises_[part_->noises[level]];
    double& value = noises_[part_->noises[level]];
    const auto inner_at = [&](double x) {
      value = x;
      return over_noises(level + 1);
    };
    if (noise.law == ColouredNoise::Law::kSwitching) {
      const double q = (*values_)(noise.q);
      const double amplitude = (*values_)(noise.amplitude);
      const double at_rest = q < 0.5 ? (1 - 2 * q) * inner_at(0) : 0;
      return at_rest + q * inner_at(-amplitude) + q * inner_at(amplitude);
    }
    const double mean = (*values_)(noise.mean);
    const double deviation = std::sqrt((*values_)(noise.variance));
    const auto weighted = [&](double z) {
      return inner_at(mean + deviation * z) * std::exp(-z * z / 2) * std::numbers::inv_sqrtpi /
             std::numbers::sqrt2;
    };
    constexpr double kReach = 14;
    const double result = integrate(
        weighted, branches([&](double z) { value = mean + deviation * z; }), -kReach, kReach, 2);
    if (std::abs(weighted(-kReach)) + std::abs(weighted(kReach)) > 1e-10 * (1 + std::abs(result)))
      throw LeftOut("the mean of its growth rate is ruled by the extremes of " + noise.name);
    return result;
  }

  double over_clock() {
    const auto value_at = [&](double clock) {
      clock_ = start_ + clock;
      spend(1);
      return part_->value(bindings_)[0];
    };
    if (length_ == 0) return value_at(1);
    if (discrete_) {
      check_affordable(length_);
      double sum = 0;
      for (long k = 1; k <= std::lround(length_); ++k) sum += value_at(static_cast<double>(k));
      return sum / length_;
    }
    const double cycles = periods_.empty() ? 1 : length_ / std::ranges::min(periods_);
    check_affordable(100 * cycles);
    return integrate(value_at, branches([&](double clock) { clock_ = start_ + clock; }), 0, length_,
                     cycles) /
           length_;
  }

  template <class Move>
  Branches branches(Move move) {
    if (part_->smooth) return {};
    return [this, move](double x) {
      move(x);
      spend(1);
      const auto now = part_->branches(bindings_);
      return std::vector<double>(now.begin(), now.end());
    };
  }

  void check_affordable(double evaluations) const {
    constexpr double kMostEvaluations = 2e7;
    if (!(spent_ + evaluations <= kMostEvaluations))
      throw LeftOut("the mean of its growth rate takes more than 20 million evaluations");
  }
  void spend(double evaluations) {
    check_affordable(evaluations);
    spent_ += evaluations;
  }

  const LongRunMean* whole_;
  Part* part_;
  const Values* values_;
  std::vector<double> noises_;
  double clock_ = 0;
  Bindings bindings_;
  std::vector<double> periods_;
  double start_ = 0;
  double length_ = 0;
  bool discrete_ = false;
  double spent_ = 0;
};

LongRunMean::LongRunMean(const Model& model, const Expr& e, const Impulse* impulse)
    : noises_(model.noises), clock_(impulse ? Kind::kCounter : Kind::kTime) {
  if (e.uses(Kind::kDt)) throw LeftOut("an impulse depends on the step dt");
  if (model.run.period)
    given_period_ = model.run.period->expr / (impulse ? impulse->every->expr : Expr(1));
  const Expr clock = Expr::symbol(clock_);
  const Expr clocked = impulse ? by_counter(model, *impulse, e) : e;

  LinearForm sum =
      linear_form(clocked, [](const Expr& part) { return part.uses_only({Kind::kParameter}); });
  sum.terms.push_back({sum.offset, 1});
  // The trends of several summands may cancel, as in t - floor(t).
  const auto has_trend = [&](const auto& term) {
    return !long_run_form(term.atom, clock).trends.empty();
  };
  if (std::ranges::count_if(sum.terms, has_trend) > 1) sum.terms = {{1, clocked}};

  for (const auto& [weight, atom] : sum.terms) {
    Part part;
    part.weight = Tape({&weight, 1});
    const LongRunForm form = long_run_form(without_linear_noises(model, atom, part.noises), clock);
    const std::vector<Expr> branches = branches_of(form.settled);
    part.value = Tape({&form.settled, 1});
    part.branches = Tape(branches);
    part.smooth = branches.empty();
    part.periods = Tape(form.periods);
    part.trends = Tape(form.trends);
    parts_.push_back(std::move(part));
  }
}

double LongRunMean::operator()(const Values& values, std::span<const double> states) {
  double sum = 0;
  for (Part& part : parts_)
    if (const double weight = part.weight(values.bindings())[0]; weight != 0)
      sum += weight * Averager(*this, part, values, states).mean();
  return sum;
}

}  // namespace shoal::theory

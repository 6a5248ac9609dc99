#include "analysis/growth/long_run_mean.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "analysis/growth/draw_mean.hpp"
#include "analysis/laws/noise_law.hpp"
#include "analysis/laws/periodicity.hpp"
#include "analysis/laws/symbols.hpp"
#include "analysis/numerics/left_out.hpp"
#include "analysis/numerics/quadrature.hpp"

namespace shoal::theory {
namespace {

using Rows = std::vector<std::vector<double>>;

/// Cholesky's factor of the covariance of some noises: row i makes the i-th of them from
/// independent standard normal numbers. Only Ornstein-Uhlenbeck noises have entries off the
/// diagonal.
Rows loadings_of(std::span<const std::size_t> chosen, std::span<const ColouredNoise> noises,
                 std::span<const DriverCorrelation> correlations, const Values& values) {
  const std::size_t size = chosen.size();
  Rows rows(size, std::vector<double>(size));
  for (const auto& [first, second, covariance] : noise_covariances(noises, correlations, values)) {
    const std::size_t a = std::ranges::find(chosen, first) - chosen.begin();
    const std::size_t b = std::ranges::find(chosen, second) - chosen.begin();
    if (std::max(a, b) < size) rows[std::max(a, b)][std::min(a, b)] = covariance;
  }
  for (std::size_t i = 0; i < size; ++i) {
    const double variance = values(noises[chosen[i]].variance);
    rows[i][i] = variance;
    for (std::size_t j = 0; j <= i; ++j) {
      double rest = rows[i][j];
      for (std::size_t k = 0; k < j; ++k) rest -= rows[i][k] * rows[j][k];
      if (j < i) rows[i][j] = rows[j][j] > 0 ? rest / rows[j][j] : 0;
      if (j == i) rows[i][i] = rest > 1e-14 * variance ? std::sqrt(rest) : 0;
    }
  }
  return rows;
}

}  // namespace

/// Averages one summand: over its outer draws, each of its noises, the clock and its inner draws.
class LongRunMean::Averager {
 public:
  Averager(const LongRunMean& whole, Summand& part, const Values& values,
           std::span<const double> states)
      : whole_(&whole),
        part_(&part),
        values_(&values),
        noises_(whole.noises_.size()),
        draws_(kFormsOfADraw * whole.draws_),
        normals_(part.noises.size()),
        loadings_(loadings_of(part.noises, whole.noises_, whole.correlations_, values)) {
    bindings_ = values.bindings().bind(Kind::kState, states).bind(Kind::kNoise, noises_);
    bindings_.bind(Kind::kDraw, draws_).bind(whole.clock_, &clock_);
    for (const std::size_t j : part.noises) {
      const ColouredNoise& noise = whole.noises_[j];
      means_.push_back(values(noise.mean));
      regimes_.push_back(noise.is_chain() ? regimes_of(noise, values) : Regimes{});
    }
  }

  double mean() {
    const auto periods = part_->periods(bindings_);
    std::ranges::copy_if(periods, std::back_inserter(periods_),
                         [](double period) { return std::isfinite(period); });
    if (whole_->given_period_) return mean_over_given((*values_)(*whole_->given_period_));
    if (std::ranges::any_of(part_->trends(bindings_), [](double trend) { return trend != 0; }))
      throw LeftOut("its growth rate has a trend, or no period that can be inferred");
    choose_window(periods_);
    return over_everything();
  }

 private:
  double mean_over_given(double period) {
    choose_window({period});
    const double first = over_everything();
    for (const double later : {1.0, 7.0}) {
      start_ = later * length_;
      if (std::isfinite(first) &&
          !(std::abs(over_everything() - first) <= 1e-7 * (1 + std::abs(first))))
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

  double over_everything() {
    return over_draws(part_->outer_draws, [this] { return over_noises(0); });
  }

  double over_draws(std::span<Summand::Variate> draws, const std::function<double()>& inner) {
    if (draws.empty()) return inner();
    Summand::Variate& draw = draws.front();
    DrawFunction f{
        .forms = std::span(draws_).subspan(kFormsOfADraw * draw.index).first<kFormsOfADraw>(),
        .value = [&] { return over_draws(draws.subspan(1), inner); },
        .reads_logarithm = draw.is_read_as_logarithm};
    if (!part_->smooth) f.branches = [this] { return current_branches(); };
    return mean_over_draw(draw.law, draw.arguments(bindings_), f);
  }

  double over_noises(std::size_t level) {
    if (level == part_->noises.size()) return over_clock();
    const ColouredNoise& noise = whole_->noises_[part_->noises[level]];
    double& value = noises_[part_->noises[level]];
    const auto inner_at = [&](double x) {
      value = x;
      return over_noises(level + 1);
    };
    double sum = 0;
    switch (noise.law) {
      case ColouredNoise::Law::kOrnsteinUhlenbeck: return over_gaussian(level, noise.name);
      case ColouredNoise::Law::kSwitching: {
        const double q = (*values_)(noise.q);
        const double amplitude = (*values_)(noise.amplitude);
        const double at_rest = q < 0.5 ? (1 - 2 * q) * inner_at(0) : 0;
        return at_rest + q * inner_at(-amplitude) + q * inner_at(amplitude);
      }
      case ColouredNoise::Law::kMarkov: {
        const Regimes& regimes = regimes_[level];
        for (std::size_t k = 0; k < regimes.stationary.size(); ++k)
          if (regimes.stationary[k] > 0)
            sum += regimes.stationary[k] * inner_at(regimes.chain.values[k]);
      }
    }
    return sum;
  }

  /// Sets one OU noise from its standard normal `z`. Later noises that are correlated with it move
  /// to their conditional means.
  void place_gaussian(std::size_t level, double z) {
    normals_[level] = z;
    for (std::size_t i = level; i < loadings_.size(); ++i) {
      if (i > level && loadings_[i][level] == 0) continue;
      noises_[part_->noises[i]] = std::inner_product(normals_.data(), normals_.data() + level + 1,
                                                     loadings_[i].data(), means_[i]);
    }
  }

  double over_gaussian(std::size_t level, const std::string& name) {
    const auto weighted = [&](double z) {
      place_gaussian(level, z);
      return over_noises(level + 1) * std::exp(-z * z / 2) * std::numbers::inv_sqrtpi /
             std::numbers::sqrt2;
    };
    constexpr double kReach = 14;
    const double result = integrate(weighted, branches([&](double z) { place_gaussian(level, z); }),
                                    -kReach, kReach, 2);
    if (std::abs(weighted(-kReach)) + std::abs(weighted(kReach)) > 1e-10 * (1 + std::abs(result)))
      throw LeftOut("the mean of its growth rate is ruled by the extremes of " + name);
    return result;
  }

  double at_this_moment() {
    spend(1);
    const double rate = part_->rate ? (*part_->rate)(bindings_)[0] : 1;
    if (rate <= 0) return 0;
    if (part_->inner_draws.empty() && !part_->rate) return part_->value(bindings_)[0];
    const double mean = over_draws(part_->inner_draws, [this] {
      spend(1);
      return part_->value(bindings_)[0];
    });
    // Ruin at a rate that vanishes with the populations is 0 times infinity.
    return part_->rate_uses_states && rate < 1e-8 && std::isinf(mean) ? NAN : rate * mean;
  }

  double over_clock() {
    const auto value_at = [&](double clock) {
      clock_ = start_ + clock;
      return at_this_moment();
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
      return current_branches();
    };
  }

  std::vector<double> current_branches() {
    spend(1);
    const auto now = part_->branches(bindings_);
    return {now.begin(), now.end()};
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
  Summand* part_;
  const Values* values_;
  std::vector<double> noises_;
  std::vector<double> draws_;
  // The next four members have an entry for each of the summand's noises.
  std::vector<double> normals_;
  Rows loadings_;
  std::vector<double> means_;
  std::vector<Regimes> regimes_;
  double clock_ = 0;
  Bindings bindings_;
  std::vector<double> periods_;
  double start_ = 0;
  double length_ = 0;
  bool discrete_ = false;
  double spent_ = 0;
};

LongRunMean::LongRunMean(const Model& model, const Expr& e, const Impulse* impulse)
    : noises_(model.noises),
      correlations_(model.driver_correlations),
      draws_(impulse ? impulse->draws.size() : 0),
      clock_(clock_of(impulse)),
      summands_(summands_of(model, e, impulse)) {
  if (model.run.period)
    given_period_ =
        model.run.period->expr / (clock_ == Kind::kCounter ? impulse->every->expr : Expr(1));
}

double LongRunMean::operator()(const Values& values, std::span<const double> states) {
  double sum = 0;
  for (Summand& part : summands_)
    if (const double weight = part.weight(values.bindings())[0]; weight != 0)
      sum += weight * Averager(*this, part, values, states).mean();
  return sum;
}

}  // namespace shoal::theory

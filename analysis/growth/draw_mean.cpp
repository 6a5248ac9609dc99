#include "analysis/growth/draw_mean.hpp"

#include <boost/math/special_functions/beta.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "analysis/laws/draw_algebra.hpp"
#include "analysis/numerics/left_out.hpp"
#include "analysis/numerics/quadrature.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal::theory {
namespace {

using Law = Draw::Law;

enum Form : std::size_t { kValue, kComplement, kLogarithm, kLogarithmOfComplement };

constexpr double kInfinity = std::numeric_limits<double>::infinity();
/// Stands for the far end of an unbounded law.
constexpr double kFarOut = 1e9;

bool is_ruin(double logarithm) { return logarithm == -kInfinity; }

/// ln(1/(1 + exp(-y)))
double log_logistic(double y) { return std::min(y, 0.0) - std::log1p(std::exp(-std::abs(y))); }

/// A law's density over a coordinate y in which it is smooth, has one peak and has no end points.
/// For a normal draw y is the draw itself, and otherwise its log odds, in which ln u is nearly
/// linear instead of singular.
class Density {
 public:
  Density() = default;
  Density(double a, double b)
      : a_(a),
        b_(b),
        peak_(std::log(a / b)),
        width_(std::sqrt(1 / a + 1 / b)),
        height_(height_of_beta(std::min(a, b), std::max(a, b))) {}

  double peak() const { return peak_; }
  double width() const { return width_; }
  bool is_normal() const { return a_ == 0; }

  double operator()(double y) const {
    if (is_normal()) return height_ * std::exp(-y * y / 2);
    return height_ * std::exp(a_ * rise(peak_, y - peak_) + b_ * rise(-peak_, peak_ - y));
  }

  void place(double y, std::span<double, kFormsOfADraw> forms) const {
    forms[kValue] = y;
    if (is_normal()) return;
    forms[kLogarithm] = log_logistic(y);
    forms[kLogarithmOfComplement] = log_logistic(-y);
    forms[kValue] = std::exp(forms[kLogarithm]);
    forms[kComplement] = std::exp(forms[kLogarithmOfComplement]);
  }

 private:
  static double height_of_beta(double a, double b) {
    const double u = a / (a + b);
    return boost::math::ibeta_derivative(a, b, u) * u * (1 - u);
  }

  /// The change of log_logistic, without the cancellation that large shapes would magnify.
  static double rise(double from, double step) {
    if (std::abs(step) > 1) return log_logistic(from + step) - log_logistic(from);
    return -std::log1p(std::expm1(-step) / (1 + std::exp(from)));
  }

  double a_ = 0;
  double b_ = 0;
  double peak_ = 0;
  double width_ = 1;
  double height_ = std::numbers::inv_sqrtpi / std::numbers::sqrt2;
};

/// Whether the function takes another branch after `move` than before. A factor that reaches 0 in a
/// tail without doing so has merely underflowed.
template <class Move>
bool changes_branch(const DrawFunction& f, const Move& move) {
  if (!f.branches) return false;
  const std::vector<double> before = f.branches();
  move();
  return f.branches() != before;
}

class ContinuousMean {
 public:
  ContinuousMean(const Density& density, const DrawFunction& f) : density_(density), f_(&f) {}

  double operator()() {
    double mean = -kInfinity;
    if (!is_ruined_far_out()) mean = over_side(-1) + over_side(1);
    if (unresolved_ && std::isfinite(mean))
      throw LeftOut("a random factor is too often within rounding of 0");
    place(density_.peak());
    return mean;
  }

 private:
  void place(double y) const { density_.place(y, f_->forms); }

  double at(double y) const {
    place(y);
    return f_->value();
  }

  bool is_on_other_branch(double y) const {
    place(density_.peak());
    return changes_branch(*f_, [&] { place(y); });
  }

  bool is_ruined_far_out() const {
    const auto is_ruined = [&](double y) { return is_on_other_branch(y) && is_ruin(at(y)); };
    if (density_.is_normal()) return is_ruined(-kFarOut) || is_ruined(kFarOut);
    // Log odds of 20 are as near to 0 and 1 as u can go before rounding affects the result.
    return is_ruined(-20) || is_ruined(20) || (f_->reads_logarithm && is_ruined(-kFarOut));
  }

  /// Integrates outwards from the peak, over panels of doubling length.
  double over_side(double direction) {
    Branches branches;
    if (f_->branches)
      branches = [this](double y) {
        place(y);
        return f_->branches();
      };
    double sum = 0;
    double inner = density_.peak();
    for (double reach = std::min(2 * density_.width(), 4.0); std::isfinite(sum); reach *= 2) {
      const double outer = density_.peak() + direction * reach;
      const auto edges = smooth_pieces(branches, std::min(inner, outer), std::max(inner, outer));
      for (std::size_t k = 1; k < edges.size() && std::isfinite(sum); ++k) {
        const double nudge = 1e-6 * (edges[k] - edges[k - 1]);
        sum += integrate_singular([&](double y) { return weighted(y, nudge); }, edges[k - 1],
                                  edges[k]);
      }
      if (reach * std::max(density_(outer), std::abs(weighted(outer, 0))) < 1e-12) break;
      if (density_(outer) < 1e-130)
        throw LeftOut("the mean of its growth rate is ruled by the extremes of a random draw");
      inner = outer;
    }
    return sum;
  }

  double weighted(double y, double nudge) {
    const double weight = density_(y);
    if (weight == 0) return 0;
    double value = at(y);
    // A factor that is 0 at a single point has a finite mean logarithm.
    if (is_ruin(value)) value = at(y + nudge);
    if (!is_ruin(value)) return weight * value;

    constexpr double kSlight = 1e-9;
    constexpr double kLogOddsOfRounding = 28;
    if (!density_.is_normal() && std::abs(y) > kLogOddsOfRounding) {
      unresolved_ = unresolved_ || weight > kSlight;
      return 0;
    }
    return weight > kSlight || is_on_other_branch(y) ? value : 0;
  }

  Density density_;
  const DrawFunction* f_;
  bool unresolved_ = false;
};

/// A law on the whole numbers up to `last`, by the ratio of each probability to the one before.
struct Counts {
  double mode;
  double last;
  std::function<double(double)> ratio;
};

double at_count(double count, const DrawFunction& f) {
  f.forms[kValue] = count;
  return f.value();
}

double mean_over_counts(const Counts& law, const DrawFunction& f) {
  const auto at = [&](double count) { return at_count(count, f); };
  // The extreme counts occur in the long run, however unlikely they are, so check them for ruin.
  if (is_ruin(at(0))) return -kInfinity;
  const double end = std::isfinite(law.last) ? law.last : kFarOut * (1 + law.mode);
  f.forms[kValue] = law.mode;
  if ((end == law.last || changes_branch(f, [&] { f.forms[kValue] = end; })) && is_ruin(at(end)))
    return -kInfinity;

  double sum = at(law.mode);
  double total = 1;
  for (const double step : {-1.0, 1.0}) {
    double weight = 1;
    double count = law.mode;
    while (count != (step > 0 ? law.last : 0)) {
      count += step;
      weight = step > 0 ? weight * law.ratio(count) : weight / law.ratio(count + 1);
      const double term = weight * at(count);
      sum += term;
      total += weight;
      if (!std::isfinite(sum) || std::max(weight, std::abs(term)) < 1e-18) break;
    }
  }
  f.forms[kValue] = law.mode;
  return sum / total;
}

double poisson_mean(double mean, const DrawFunction& f) {
  if (mean == 0) return at_count(0, f);
  return mean_over_counts({std::floor(mean), kInfinity, [=](double k) { return mean / k; }}, f);
}

double binomial_mean(double trials, double chance, const DrawFunction& f) {
  if (chance == 0 || chance == 1) return at_count(chance * trials, f);
  const double odds = chance / (1 - chance);
  return mean_over_counts({std::min(trials, std::floor((trials + 1) * chance)), trials,
                           [=](double k) { return odds * (trials - k + 1) / k; }},
                          f);
}

double beta_mean(double a, double b, const DrawFunction& f) {
  if (std::min(a, b) < 1e-9 || std::max(a, b) > 1e12)
    throw LeftOut("a shape of a beta draw is below 1e-9 or above 1e12");
  return ContinuousMean({a, b}, f)();
}

}  // namespace

Expr in_forms_of_draws(std::span<const Draw> draws, const Expr& e) {
  if (!e.uses(Kind::kDraw)) return e;
  const auto is_form_of_fraction = [&](const Expr& part, Form form) {
    if (!part.is_symbol(Kind::kDraw) || part.index() % kFormsOfADraw != form) return false;
    const Law law = draws[part.index() / kFormsOfADraw].law;
    return law == Law::kUniform || law == Law::kBeta;
  };
  return rewrite(e, [&](const Expr& node, std::span<const Expr> x) {
    if (node.is_symbol(Kind::kDraw)) return draw_symbol(kFormsOfADraw * node.index());
    if (node.op() == Op::kSubtract && x[0].is(1) && is_form_of_fraction(x[1], kValue))
      return draw_symbol(x[1].index() + kComplement);
    if (node.op() == Op::kLog &&
        (is_form_of_fraction(x[0], kValue) || is_form_of_fraction(x[0], kComplement)))
      return draw_symbol(x[0].index() + kLogarithm);
    return with_arguments(node, x);
  });
}

bool reads_logarithm(const Expr& e, std::size_t draw) {
  return depends_on(e, draw_symbol(kFormsOfADraw * draw + kLogarithm));
}

double mean_over_draw(Law law, std::span<const double> arguments, const DrawFunction& f) {
  if (!std::ranges::all_of(arguments, [](double x) { return std::isfinite(x); })) return NAN;
  switch (law) {
    case Law::kNormal: break;
    case Law::kUniform: return beta_mean(1, 1, f);
    case Law::kBeta: return beta_mean(arguments[0], arguments[1], f);
    case Law::kPoisson: return poisson_mean(arguments[0], f);
    case Law::kBinomial: return binomial_mean(arguments[0], arguments[1], f);
  }
  return ContinuousMean({}, f)();
}

}  // namespace shoal::theory

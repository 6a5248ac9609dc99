#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "host/expression/rewrite.hpp"
#include "host/studies/validation/checks.hpp"

namespace shoal {
namespace {

using kernels::kInfinity;

/// Small relative errors: `size` for each index, or `-size` if the index has `bit` set.
struct Errors {
  double size;
  std::size_t bit;

  double factor(std::size_t index) const { return 1 + ((index & bit) == 0 ? size : -size); }

  /// A count's normal is rounded too, which acts like a slightly different mean.
  void shift_mean(Draw& draw, std::size_t index) const {
    if (draw.law == Draw::Law::kPoisson) draw.arguments[0] = draw.arguments[0] * factor(index);
    if (draw.law != Draw::Law::kBinomial) return;
    Expr& chance = draw.arguments[1];
    chance = chance + (factor(index) - 1) * minimum(chance, 1 - chance);
  }

  Expr misread(const Model& model, const Expr& symbol) const {
    const std::size_t index = symbol.index();
    // A chain's values are exact, and may be compared with ==.
    if (symbol.kind() == Kind::kNoise && model.noises[index].values.empty())
      return symbol * factor(index);
    if (symbol.kind() != Kind::kState && symbol.kind() != Kind::kDraw) return symbol;
    if (symbol.kind() == Kind::kState && model.states[index].equation)
      return symbol * factor(index);
    // A draw or a state without an equation may be a count, which no precision rounds.
    return choose(equal(symbol, floor(symbol)), symbol, symbol * factor(index));
  }
};

/// The model with these errors applied wherever it reads a state, a noise or a rate. This imitates
/// rounding.
Model disturbed(Model model, const Errors& errors) {
  const auto disturb = [&](Expr& e) {
    e = substitute(e, [&](const Expr& symbol) { return errors.misread(model, symbol); });
  };
  const auto disturb_draws = [&](std::vector<Draw>& draws) {
    for (std::size_t index = 0; Draw& draw : draws) {
      std::ranges::for_each(draw.arguments, disturb);
      errors.shift_mean(draw, index++);
    }
  };
  disturb_draws(model.initial_draws);
  for (State& state : model.states) {
    if (state.initial.expr.uses(Kind::kDraw)) disturb(state.initial.expr);
    if (!state.equation) continue;
    disturb(state.equation->drift);
    std::ranges::for_each(state.equation->diffusion, disturb);
  }
  std::size_t clock = 0;
  for (ColouredNoise& noise : model.noises) {
    const double factor = errors.factor(clock++);
    noise.tau = noise.tau * factor;
    for (Expr& rate : noise.rates) rate = rate * factor;
  }
  for (Impulse& impulse : model.impulses) {
    for (auto& assignment : impulse.assignments) disturb(assignment.value);
    disturb_draws(impulse.draws);
    if (impulse.when) disturb(impulse.when->expr);
    if (impulse.rate) {
      disturb(impulse.rate->expr);
      impulse.rate->expr = impulse.rate->expr * errors.factor(clock++);
    }
  }
  for (Running& running : model.running) disturb(running.argument);
  for (NamedFormula& observable : model.observables) disturb(observable.formula.expr);
  for (Extinction& extinction : model.extinctions) disturb(extinction.condition.expr);
  return model;
}

double largest_finite(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values)
    if (std::isfinite(value)) largest = std::max(largest, std::abs(value));
  return largest;
}

/// Measures how far paths lie from the reference's.
class DeviationMeter {
 public:
  DeviationMeter(const Model& model, const Result& reference) : reference_(reference) {
    const System system = make_system(model, reference.run.scheme);
    for (std::size_t i = 0; i < reference.series.size(); ++i) {
      // A series held as a logarithm keeps its relative accuracy however small it is. Any other may
      // pass through 0, so its deviations are scaled by at least its typical size.
      double scale = 0;
      for (const auto& path : reference.series[i].samples)
        scale += largest_finite(path) / static_cast<double>(reference.run.paths);
      scales_.push_back(system.series[i].op() == Op::kExp ? 0 : scale);
    }
  }

  PathsCheck::Deviation at(const Result& other, std::size_t series, std::size_t path,
                           std::size_t save) const {
    const double a = other.series[series].samples[path][save];
    const double b = reference_.series[series].samples[path][save];
    const double size = a == b ? 0
                               : std::abs(a - b) / std::max({std::abs(a), std::abs(b),
                                                             scales_[series], kSmallestScale});
    return {std::isnan(size) ? kInfinity : size,
            reference_.series[series].name,
            path,
            reference_.time[save],
            a,
            b};
  }

  /// The first save at which a series is past the tolerance; the number of saves if it never is.
  std::size_t departure(const Result& other, std::size_t series, std::size_t path,
                        double tolerance) const {
    std::size_t save = 0;
    while (save < reference_.time.size() && at(other, series, path, save).size <= tolerance) ++save;
    return save;
  }

 private:
  /// Backends differ in whether they keep subnormal numbers.
  static constexpr double kSmallestScale = 1e-290;

  const Result& reference_;
  std::vector<double> scales_;
};

std::string describe(const PathsCheck::Deviation& d) {
  return fmt::format("'{}' on path {} at t = {} is {:.9g}, and {:.9g} on the reference", d.series,
                     d.path, d.time, d.value, d.reference);
}

/// The largest difference in the number of extinct paths, over conditions and times.
std::uint64_t extinction_gap(const Result& a, const Result& b) {
  std::uint64_t gap = 0;
  for (std::size_t c = 0; c < a.extinction.size(); ++c)
    for (std::size_t save = 0; save < a.time.size(); ++save) {
      const auto [fewer, more] =
          std::minmax(a.extinction[c].count[save], b.extinction[c].count[save]);
      gap = std::max(gap, more - fewer);
    }
  return gap;
}

/// The first save from which rounding can explain a deviation. That is when a perturbed run of the
/// reference first diverges from the unperturbed one, in that series or in any state, since every
/// series may depend on the states.
std::size_t first_explained_save(const DeviationMeter& meter, std::span<const Result> perturbed,
                                 std::size_t series, std::size_t path, double tolerance) {
  std::size_t first = perturbed.front().time.size();
  for (const Result& result : perturbed)
    for (std::size_t i = 0; i <= std::max(series, result.run.initial.size() - 1); ++i)
      if (i == series || i < result.run.initial.size())
        first = std::min(first, meter.departure(result, i, path, tolerance));
  return first;
}

/// Decides whether rounding explains the differences, by rerunning the reference with errors some
/// hundred times larger than rounding. Those runs do not use the backend, so its faults cannot
/// widen the allowance.
void judge(const Model& model, const Result& found, const Result& reference,
           const ReferenceRun& run_reference, PathsCheck& check) {
  const DeviationMeter meter(model, reference);
  const double size = check.tolerance / 100;
  std::vector<Result> perturbed;
  std::uint64_t allowed_gap = 1;
  std::vector<Errors> errors{{size, 0}, {-size, 0}, {size, 1}, {-size, 1}};
  // Add sign patterns until any two rates get opposite errors in one, so that any two firings or
  // switches can swap their order.
  const auto rates =
      std::ranges::count_if(model.impulses, [](const Impulse& i) { return i.rate.has_value(); });
  for (std::size_t bit = 2; rates > 0 && bit < model.noises.size() + rates; bit *= 2)
    errors.insert(errors.end(), {{size, bit}, {-size, bit}});
  for (const Errors& error : errors) {
    const Result& result = perturbed.emplace_back(run_reference(disturbed(model, error)));
    allowed_gap = std::max(allowed_gap, 1 + extinction_gap(result, reference));
    for (std::size_t i = 0; i < result.series.size(); ++i)
      if (largest_finite(reference.series[i].variance) <
          1e-6 * largest_finite(result.series[i].variance))
        check.rounding_only.insert(i);
  }

  for (std::size_t path = 0; path < check.paths; ++path) {
    bool amplifies = false;
    for (std::size_t i = 0; i < reference.series.size(); ++i) {
      const std::size_t departure = meter.departure(found, i, path, check.tolerance);
      if (departure == reference.time.size()) continue;
      if (departure >= first_explained_save(meter, perturbed, i, path, check.tolerance)) {
        amplifies = true;
      } else if (check.problem.empty()) {
        check.problem =
            describe(meter.at(found, i, path, departure)) + "; rounding does not explain this.";
      }
    }
    check.amplifying_paths += amplifies ? 1 : 0;
  }
  const std::uint64_t gap = extinction_gap(found, reference);
  if (check.problem.empty() && gap > allowed_gap + check.amplifying_paths)
    check.problem = fmt::format(
        "the numbers of extinct paths differ by {}; rounding does not explain this.", gap);
}

}  // namespace

PathsCheck compare_paths(const Model& model, const Result& found,
                         const ReferenceRun& run_reference) {
  const Result reference = run_reference(model);
  const DeviationMeter meter(model, reference);
  PathsCheck check{.paths = found.run.paths,
                   .tolerance = path_tolerance(found.run.engine.precision)};
  for (std::size_t save = 0; save < found.time.size(); ++save)
    for (std::size_t path = 0; path < check.paths; ++path)
      for (std::size_t i = 0; i < found.series.size(); ++i)
        if (auto deviation = meter.at(found, i, path, save); deviation.size > check.largest.size)
          check.largest = std::move(deviation);

  if (std::isinf(check.largest.size)) {
    check.problem =
        describe(check.largest) + (std::isnan(check.largest.reference)
                                       ? "; the model itself is undefined there, so mend it first."
                                       : ".");
  } else if (check.largest.size > check.tolerance || extinction_gap(found, reference) > 1) {
    // A gap of one extinct path is allowed, since a path may graze a level.
    judge(model, found, reference, run_reference, check);
  }
  return check;
}

}  // namespace shoal

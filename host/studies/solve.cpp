#include "host/studies/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "host/options/spelling.hpp"
#include "host/support/errors.hpp"

namespace shoal {
namespace {

const Question& checked_question(const Question& question, const Model& model,
                                 const RunOptions& options) {
  check_settable(model, question.parameter, option("for"));
  const Place range = Place::of(option("for"));
  if (options.set.contains(question.parameter))
    range.refuse({"{} is also given with {}", question.parameter, option("set")},
                 "Leave out one of them.");
  if (!(question.low < question.high) || !std::isfinite(question.high - question.low))
    range.refuse(
        fmt::format("the range from {} to {} is empty or endless", question.low, question.high),
        "Give finite LO:HI with LO below HI.");
  if (question.target)
    checked(*question.target, Requirement::Range::kFinite, Place::of(option("where")));
  return question;
}

/// One search along the parameter, which remembers every value that it has tried.
class ParameterSearch {
 public:
  ParameterSearch(const Question& question, Quantity& quantity, const theory::SearchRange& range)
      : question_(question),
        quantity_(quantity),
        range_(range),
        solution_{.question = question, .is_simulated = quantity.simulator() != nullptr} {}

  Solution run() && {
    // Every search starts with the whole grid, so that is evaluated as one batch.
    try_values(range_.grid());
    solution_.value = question_.target ? cross(*question_.target) : minimize();
    if (solution_.value) {
      const Estimate& found = at(*solution_.value);
      solution_.reached = found.value;
      solution_.bias = found.bias;
      if (!std::isnan(found.value) && !found.remark.empty()) warn(found.remark);
    } else {
      solution_.why_no_answer = why_no_answer();
    }
    warn_of_gaps();
    return std::move(solution_);
  }

 private:
  void try_values(const std::vector<double>& values) {
    std::vector<Overrides> points;
    points.reserve(values.size());
    for (const double x : values) points.push_back({{question_.parameter, x}});
    for (std::size_t i = 0; Estimate& estimate : quantity_.at(points))
      tried_[values[i++]] = std::move(estimate);
  }

  const Estimate& at(double x) {
    if (!tried_.contains(x)) try_values({x});
    return tried_.at(x);
  }

  void warn(const std::string& warning) { solution_.warnings.push_back(warning); }

  std::optional<double> cross(double target) {
    const auto [lowest, further] =
        theory::find_crossings([&](double x) { return at(x).value - target; }, range_);
    if (!lowest) return std::nullopt;
    const auto miss = [&](double x) { return std::max(at(x).low - target, target - at(x).high); };
    // A simulated probability moves in steps of 1/paths, so warn only if the jump leaves the
    // interval.
    if (lowest->is_jump && miss(lowest->at) > 0)
      warn(fmt::format("{} does not take the value {}: it jumps past it, from {:.6g} to {:.6g}.",
                       question_.quantity, target, at(lowest->at).value,
                       tried_.upper_bound(lowest->at)->second.value));
    if (!further.empty())
      warn(fmt::format("This is the lowest crossing; there are more near {:.3g}.",
                       fmt::join(further, ", ")));
    add_interval(lowest->at, miss);
    return lowest->at;
  }

  std::optional<double> minimize() {
    const auto best = theory::find_minimum([&](double x) { return at(x).value; }, range_);
    if (!best) return std::nullopt;
    const Estimate least = at(*best);
    add_interval(*best, [&](double x) { return at(x).low - least.high; });
    const auto as_low = [&](double x) { return at(x).value == least.value; };
    if (std::ranges::count_if(range_.grid(), as_low) > 1)
      warn("The quantity is just as low elsewhere in the range.");
    return best;
  }

  /// The values around the answer that the simulation cannot tell from it: those that `miss` by
  /// no more than 0.
  void add_interval(double answer, const theory::Curve& miss) {
    if (!solution_.is_simulated) return;
    std::vector<double> below;
    std::vector<double> above;
    for (const auto& entry : tried_) (entry.first < answer ? below : above).push_back(entry.first);
    std::ranges::reverse(below);
    std::erase(above, answer);
    solution_.interval = {interval_end(answer, below, miss), interval_end(answer, above, miss)};
  }

  double interval_end(double answer, const std::vector<double>& outwards,
                      const theory::Curve& miss) {
    double inside = answer;
    for (const double x : outwards) {
      if (miss(x) <= 0) {
        inside = x;
        continue;
      }
      if (!(miss(inside) < 0) || std::isnan(miss(x))) return miss(inside) > 0 ? x : inside;
      // Searching by the distance from the answer finds each end to 1% of that distance.
      const auto between = [&](double distance) {
        if (distance == inside - answer) return miss(inside);
        return miss(distance == x - answer ? x : answer + distance);
      };
      const auto end = theory::refine_crossing(between, std::min(inside, x) - answer,
                                               std::max(inside, x) - answer, 0.01);
      return end ? answer + end->at : x;
    }
    if (inside != answer)
      warn(fmt::format("The interval reaches the edge of the range, {}; it may go on.", inside));
    return inside;
  }

  std::string why_no_answer() const {
    if (std::ranges::none_of(tried_,
                             [](const auto& entry) { return entry.second.refusal.empty(); }))
      throw InputError(tried_.begin()->second.refusal);
    std::vector<double> values;
    for (const auto& entry : tried_)
      if (!std::isnan(entry.second.value)) values.push_back(entry.second.value);
    if (values.empty())
      return fmt::format("{} is undefined over the whole range, because {}", question_.quantity,
                         tried_.begin()->second.remark);
    const auto [least, most] = std::ranges::minmax(values);
    return fmt::format(
        "the range holds no crossing: at the {} values of {} tried, {} lies between "
        "{:.6g} and {:.6g} and does not pass through {}",
        tried_.size(), question_.parameter, question_.quantity, least, most, *question_.target);
  }

  void warn_of_gaps() {
    std::vector<double> gaps;
    for (const auto& [x, estimate] : tried_)
      if (std::isnan(estimate.value)) gaps.push_back(x);
    if (gaps.empty() || gaps.size() == tried_.size()) return;
    warn(fmt::format("The quantity is undefined at values of {} from {:.6g} to {:.6g}, because {}.",
                     question_.parameter, gaps.front(), gaps.back(), at(gaps.back()).remark));
  }

  const Question& question_;
  Quantity& quantity_;
  theory::SearchRange range_;
  std::map<double, Estimate> tried_;
  Solution solution_;
};

}  // namespace

Solver::Solver(const Model& model, const Question& question, const RunOptions& options)
    : question_(checked_question(question, model, options)),
      quantity_(model, question.quantity, options,
                question.target ? option("where") : option("minimize")),
      range_{question.low, question.high, simulator() ? 8 : 64, simulator() ? 1e-5 : 1e-12} {}

Experiment Solver::first_experiment() {
  const std::vector<double> grid = range_.grid();
  return Evaluator(*simulator()).first_valid(grid.size(), [&](std::uint64_t index) {
    return Overrides{{question_.parameter, grid[index]}};
  });
}

Solution Solver::solve() { return ParameterSearch(question_, quantity_, range_).run(); }

}  // namespace shoal

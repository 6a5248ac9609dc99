#include "host/studies/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "host/options/spelling.hpp"
#include "host/support/errors.hpp"

namespace shoal {
namespace {

Question checked_question(const Question& question, const Model& model, const RunOptions& options) {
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

Message option_for(const Question& question) {
  if (question.target) return option("where");
  return question.maximizes ? option("maximize") : option("minimize");
}

/// One search along the parameter, which remembers every value that it has tried.
class ParameterSearch {
 public:
  ParameterSearch(const Question& question, Quantity& quantity, const theory::SearchRange& range)
      : question_(question),
        quantity_(quantity),
        range_(range),
        solution_{.question = question, .is_simulated = quantity.is_simulated()} {}

  Solution run() && {
    // Every search starts with the whole grid, so that is evaluated as one batch.
    try_values(range_.grid());
    solution_.value = question_.target ? cross(*question_.target) : find_extreme();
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

  std::optional<double> find_extreme() {
    const double sign = question_.maximizes ? -1 : 1;
    const auto best = theory::find_minimum([&](double x) { return sign * at(x).value; }, range_);
    if (!best) return std::nullopt;
    const Estimate extreme = at(*best);
    add_interval(*best, [&](double x) {
      return question_.maximizes ? extreme.low - at(x).high : at(x).low - extreme.high;
    });
    const auto as_good = [&](double x) { return at(x).value == extreme.value; };
    if (std::ranges::count_if(range_.grid(), as_good) > 1)
      warn(fmt::format("The quantity is just as {} elsewhere in the range.",
                       question_.maximizes ? "high" : "low"));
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
    : model_(model),
      fixed_(options.set),
      question_(checked_question(question, model, options)),
      quantity_(model, question.quantity, options, option_for(question)),
      range_{question.low, question.high, quantity_.is_simulated() ? 8 : 64,
             quantity_.precision()} {}

Experiment Solver::first_experiment() {
  const std::vector<double> grid = range_.grid();
  return Evaluator(*simulator()).first_valid(grid.size(), [&](std::uint64_t index) {
    return Overrides{{question_.parameter, grid[index]}};
  });
}

Solution Solver::solve() {
  Solution solution = ParameterSearch(question_, quantity_, range_).run();
  point_to_invasion_rate(solution);
  return solution;
}

/// A growth index describes the origin only. Where its sign is not proved to decide the
/// population's fate, its zero is seldom the threshold that the user is after.
void Solver::point_to_invasion_rate(Solution& solution) const {
  constexpr std::string_view kPrefix = "growth_index.";
  if (!question_.quantity.starts_with(kPrefix) || question_.target != 0) return;
  const std::string name = question_.quantity.substr(kPrefix.size());
  const double near = (question_.high - question_.low) / 1000;
  Theory theory(model_);
  const auto is_undecided = [&](double x) {
    Overrides point = fixed_;
    point[question_.parameter] = std::clamp(x, question_.low, question_.high);
    try {
      return !theory.index_decides(resolve_values(model_, point), name);
    } catch (const InputError&) {
      return false;
    }
  };
  const double centre = solution.value.value_or(std::midpoint(question_.low, question_.high));
  if (is_undecided(centre - near) || is_undecided(centre + near))
    solution.warnings.push_back(fmt::format(
        "{} is the growth when all populations are rare, which does not decide the fate of {} "
        "here. For its growth among the others, use {}.",
        question_.quantity, name, option("where", fmt::format("invasion_rate.{} = 0", name))));
}

}  // namespace shoal

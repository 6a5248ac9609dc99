#include "host/studies/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <map>

#include "analysis/numerics/search.hpp"
#include "host/studies/quantity.hpp"
#include "host/support/errors.hpp"
#include "host/support/interrupt.hpp"

namespace shoal {
namespace {

using Json = nlohmann::ordered_json;

void check_question(const Model& model, const Question& question, const RunOptions& options) {
  check_settable(model, question.parameter, "--for");
  const Place range{.key = "--for"};
  if (options.set.contains(question.parameter))
    range.refuse(fmt::format("{} is also given with --set", question.parameter),
                 "Leave out one of them.");
  if (!(question.low < question.high) || !std::isfinite(question.high - question.low))
    range.refuse(
        fmt::format("the range from {} to {} is empty or endless", question.low, question.high),
        "Give finite LO:HI with LO below HI.");
  if (question.target) checked(*question.target, Requirement::Range::kFinite, {.key = "--where"});
}

class Solver {
 public:
  Solver(const Model& model, const Question& question, const RunOptions& options)
      : question_(question),
        quantity_(find_quantity(model, question.quantity, options,
                                question.target ? "--where" : "--minimize")),
        range_{question.low, question.high, quantity_.is_simulated ? 8 : 64,
               quantity_.is_simulated ? 1e-5 : 1e-12} {}

  Json solve() && {
    document_ = {{"format", 1},
                 {"parameter", question_.parameter},
                 {"value", nullptr},
                 {"at_edge", false},
                 {"low", nullptr},
                 {"high", nullptr},
                 {"quantity", question_.quantity},
                 {"target", question_.target ? Json(*question_.target) : Json()},
                 {"reached", nullptr},
                 {"simulated", quantity_.is_simulated},
                 {"reason", nullptr},
                 {"warnings", Json::array()}};
    const std::optional<double> answer = question_.target ? cross(*question_.target) : minimize();
    if (answer) {
      document_["value"] = *answer;
      document_["at_edge"] = *answer == question_.low || *answer == question_.high;
      document_["reached"] = at(*answer).value;
      const Estimate& found = at(*answer);
      if (!std::isnan(found.value) && !found.remark.empty()) warn(found.remark);
    } else {
      document_["reason"] = why_no_answer();
    }
    warn_of_gaps();
    return std::move(document_);
  }

 private:
  const Estimate& at(double x) {
    if (const auto known = tried_.find(x); known != tried_.end()) return known->second;
    check_interrupt();
    try {
      return tried_[x] = quantity_.at({{question_.parameter, x}});
    } catch (const InputError& error) {
      if (refused_++ == 0) first_refusal_ = std::current_exception();
      const std::string message = error.what();
      return tried_[x] = {NAN, NAN, NAN, message.substr(0, message.find('\n'))};
    }
  }

  void warn(const std::string& warning) { document_["warnings"].push_back(warning); }

  std::optional<double> cross(double target) {
    const auto [lowest, further] =
        theory::find_crossings([&](double x) { return at(x).value - target; }, range_);
    if (!lowest) return std::nullopt;
    const auto miss = [&](double x) { return std::max(at(x).low - target, target - at(x).high); };
    // A share of paths moves in small jumps, which are no news.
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
    if (!quantity_.is_simulated) return;
    std::vector<double> below;
    std::vector<double> above;
    for (const auto& entry : tried_) (entry.first < answer ? below : above).push_back(entry.first);
    std::ranges::reverse(below);
    std::erase(above, answer);
    document_["low"] = interval_end(answer, below, miss);
    document_["high"] = interval_end(answer, above, miss);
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
    if (refused_ == tried_.size()) std::rethrow_exception(first_refusal_);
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

  Question question_;
  Quantity quantity_;
  theory::SearchRange range_;
  std::map<double, Estimate> tried_;
  std::size_t refused_ = 0;
  std::exception_ptr first_refusal_;
  Json document_;
};

}  // namespace

Json solve(const Model& model, const Question& question, const RunOptions& options) {
  check_question(model, question, options);
  return Solver(model, question, options).solve();
}

}  // namespace shoal

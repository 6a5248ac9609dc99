#include "host/output/run_report.hpp"

#include <fmt/format.h>

#include <cmath>

#include "analysis/numerics/intervals.hpp"
#include "host/options/spelling.hpp"
#include "host/output/text_table.hpp"

namespace shoal {
namespace {

/// A few evenly spread saved times after the start; the last alone for a long list of names.
std::vector<std::size_t> times_to_show(std::size_t saves, std::size_t names) {
  const std::size_t shown =
      std::min<std::size_t>(names <= 6 ? 4 : 1, std::max<std::size_t>(saves - 1, 1));
  std::vector<std::size_t> indices;
  for (std::size_t k = 1; k <= shown; ++k) indices.push_back((saves - 1) * k / shown);
  return indices;
}

std::string moments_table(const Result& result) {
  const double z = two_sided_normal_bound(0.05);
  TextTable table(
      {"series", "t", "mean", "± (95%)", "sd", "skewness", "kurtosis", "5%", "median", "95%"});
  for (const SeriesResult& s : result.series) {
    std::string name = excerpt(s.name);
    for (const std::size_t k : times_to_show(result.time.size(), result.series.size()))
      table.add({std::exchange(name, ""), figure(result.time[k]), figure(s.mean[k]),
                 figure(z * s.mean_se[k], 2), figure(std::sqrt(s.variance[k]), 3),
                 figure(s.skewness[k], 2), figure(s.kurtosis[k], 3), figure(s.quantiles[0][k], 4),
                 figure(s.quantiles[2][k], 4), figure(s.quantiles[4][k], 4)});
  }
  return table.text();
}

std::string extinction_table(const Result& result) {
  TextTable table({"extinction", "by t", "probability", "95% interval", "median time"});
  for (const ExtinctionResult& e : result.extinction) {
    std::string name = excerpt(e.name);
    const std::string median = std::isnan(e.median_time()) ? "> " + figure(result.time.back())
                                                           : figure(e.median_time(), 5);
    for (const std::size_t k : times_to_show(result.time.size(), result.extinction.size()))
      table.add({std::exchange(name, ""), figure(result.time[k]),
                 e.resolved.empty() || e.resolved[k] ? figure(e.probability[k], 5) : "not resolved",
                 fmt::format("{} to {}", figure(e.low[k], 5), figure(e.high[k], 5)),
                 k + 1 == result.time.size() ? median : ""});
  }
  return table.text();
}

/// Nothing is said of a condition that no path has met, unless splitting has reached it.
std::string mean_times(const Result& result) {
  std::string text;
  for (const ExtinctionResult& e : result.extinction)
    if (e.count.back() > 0 || e.mean_time.basis != MeanTime::Basis::kLowerBound)
      text += fmt::format("The mean time to '{}' is {}.\n", excerpt(e.name),
                          mean_time_summary(e.mean_time));
  return text;
}

/// The first lag at which the autocorrelation is down to 1/e, between its neighbours.
double correlation_time(const LongRun::Curve& correlation) {
  const double level = std::exp(-1);
  const auto& [lag, value, error] = correlation;
  for (std::size_t k = 1; k < value.size(); ++k)
    if (value[k] <= level)
      return std::lerp(lag[k - 1], lag[k], (value[k - 1] - level) / (value[k - 1] - value[k]));
  return NAN;
}

/// The frequency of the greatest power, if that stands clearly above the lowest frequency's.
double peak_of(const LongRun::Curve& spectrum) {
  const auto& [frequency, power, error] = spectrum;
  if (power.empty()) return NAN;
  const std::size_t k = std::ranges::max_element(power) - power.begin();
  return power[k] - power[0] > std::fmax(5 * std::hypot(error[k], error[0]), 0) ? frequency[k]
                                                                                : NAN;
}

std::string long_run_table(const Result& result) {
  if (result.long_run.empty()) return "";
  TextTable table(
      {"long run", "from t", "mean", "± (95%)", "sd", "correlation time", "peak frequency"});
  for (const LongRun& found : result.long_run)
    table.add({excerpt(found.name), figure(found.from), figure(found.mean),
               figure(two_sided_normal_bound(0.05) * found.mean_se, 2),
               figure(std::sqrt(found.variance), 3),
               figure(correlation_time(found.autocorrelation), 3),
               figure(peak_of(found.spectrum), 3)});
  return '\n' + table.text();
}

/// The survivors' moments at t_end, for each condition that some paths have met and others not.
/// Empty if there would be too many rows to read.
std::string survivors_table(const Result& result) {
  constexpr std::size_t kMostRows = 12;
  TextTable table({"survivors of", "series", "paths", "mean", "± (95%)", "sd"});
  std::size_t rows = 0;
  for (const ExtinctionResult& e : result.extinction) {
    if (e.count.back() == 0 || e.survivor_count.back() == 0) continue;
    std::string name = excerpt(e.name);
    for (const MomentSeries& s : e.survivors)
      table.add({std::exchange(name, ""), excerpt(s.name), grouped(e.survivor_count.back()),
                 figure(s.mean.back()), figure(two_sided_normal_bound(0.05) * s.mean_se.back(), 2),
                 figure(std::sqrt(s.variance.back()), 3)});
    rows += e.survivors.size();
  }
  return rows == 0 || rows > kMostRows ? "" : '\n' + table.text();
}

/// What a pilot or splitting decided and found.
std::string choices(const Result& result) {
  std::string text;
  if (result.run.tolerance) {
    text = fmt::format("dt = {} and the paths were chosen for a tolerance of {}\n",
                       result.run.timeline.dt, *result.run.tolerance);
  } else if (result.run.dt_is_chosen) {
    text = fmt::format("dt = {:.6g} was chosen, since none is given\n", result.run.timeline.dt);
  }
  if (result.run.scheme_is_chosen)
    text += "the implicit scheme was chosen, since the model is stiff\n";
  text += "bias from the step: " + bias_summary(result.bias) + '\n';
  if (const auto& splitting = result.splitting)
    text += fmt::format("'{}' is from {} repeats of splitting, in {} stages and up to {} levels\n",
                        excerpt(splitting->condition), splitting->repeats, splitting->stages,
                        splitting->levels);
  return text;
}

}  // namespace

std::string heading(const Model& model) {
  return excerpt(model.title.empty() ? model.file : model.title);
}

std::string bias_summary(const Bias& bias) {
  std::string status = name_of(bias.status);
  if (bias.status == Bias::Status::kLarge) return status + "; see the warnings";
  if (!bias.skipped.empty()) return fmt::format("{}, because {}", status, bias.skipped);
  if (bias.status == Bias::Status::kSmall) return status;
  return fmt::format(
      "{}, because a pilot of {} paths can neither find one nor rule it out; "
      "a run with a shorter {} would tell",
      status, grouped(bias.paths), option("dt"));
}

std::string mean_time_summary(const MeanTime& mean) {
  if (mean.basis == MeanTime::Basis::kLowerBound)
    return fmt::format("at least {}. That is only a lower bound, because {}",
                       figure(mean.at_least, 5), mean.why_only_a_bound);
  std::string text = fmt::format("{} ± {} (95%)", figure(mean.value, 5),
                                 figure(two_sided_normal_bound(0.05) * mean.standard_error, 2));
  if (mean.basis == MeanTime::Basis::kAllPaths) return text;
  return text + ", completed from the exponential tail after t = " + figure(mean.tail_from);
}

std::string failure_summary(const Result& result) {
  constexpr std::uint64_t kPathsPerFailure = 100;
  if (result.failed_paths * kPathsPerFailure <= result.run.paths) return {};
  return fmt::format("{} of the {} paths failed; these moments are of the rest.",
                     grouped(result.failed_paths), grouped(result.run.paths));
}

std::string engine_summary(const Engine::Description& engine) {
  return fmt::format("{} ({}), {} precision", name_of(engine.backend), engine.hardware,
                     name_of(engine.precision));
}

std::string run_report(const Model& model, const Result& result) {
  const Provenance& run = result.run;
  std::string text = fmt::format("{}\n{} paths of {} {} steps, seed {}; {}; {:.2f} s\n{}\n{}",
                                 heading(model), grouped(run.paths), grouped(run.steps),
                                 name_of(run.scheme), run.seed, engine_summary(run.engine),
                                 result.simulate_seconds, choices(result), moments_table(result));
  if (const std::string failures = failure_summary(result); !failures.empty())
    text += failures + '\n';
  if (!result.extinction.empty())
    text += '\n' + extinction_table(result) + mean_times(result) + survivors_table(result);
  return text + long_run_table(result);
}

}  // namespace shoal

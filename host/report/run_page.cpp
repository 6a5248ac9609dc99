#include "host/report/run_page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/numerics/intervals.hpp"
#include "host/output/run_report.hpp"
#include "host/output/text_table.hpp"
#include "host/report/long_run_figures.hpp"
#include "host/report/model_section.hpp"
#include "host/report/run_figures.hpp"
#include "host/support/interrupt.hpp"
#include "host/support/text.hpp"

namespace shoal::report {
namespace {

/// The most extinctions, and the most series, in the opening answer. The tables have the rest.
constexpr std::size_t kMostFindings = 4;
/// Each pair among this many first states gets a phase portrait.
constexpr std::size_t kPortraitStates = 3;

std::vector<double> impulse_times(const Schedule& schedule) {
  std::vector<double> times;
  for (const kernels::Segment& segment : schedule.segments)
    if (segment.action == kernels::Action::kImpulse) times.push_back(segment.time);
  return times;
}

std::string interval_at_end(const ExtinctionResult& e) {
  return fmt::format("{} to {}", figure(e.low.back(), 5), figure(e.high.back(), 5));
}

/// The 95% margin of the final mean, to two digits. From 10 to 1e6 it is a whole number instead, so
/// that 730 is not written as 7.3e+02.
std::string margin_at_end(const MomentSeries& series) {
  const double margin = two_sided_normal_bound(0.05) * series.mean_se.back();
  return margin > 10 && margin < 1e6 ? fmt::format("{:.0f}", margin) : figure(margin, 2);
}

std::string extinction_finding(const ExtinctionResult& e, const Extinction& condition, double end) {
  if (!e.resolved.empty() && !e.resolved.back())
    return fmt::format(
        "Splitting did not resolve the extinction “{}”. By t = {} its probability is from {}.",
        e.name, figure(end), interval_at_end(e));
  std::string text = fmt::format(
      "Extinction “{}” ({}) has the probability {} by t = {}, with a 95% interval of {}.", e.name,
      excerpt(condition.condition.place.text), figure(e.probability.back(), 5), figure(end),
      interval_at_end(e));
  if (!std::isnan(e.median_time()))
    text += fmt::format(" Half of the paths reach it by t = {}.", figure(e.median_time(), 4));
  return text;
}

std::string series_finding(const SeriesResult& s, double end) {
  if (!std::isfinite(s.mean.back()))
    return fmt::format("At t = {}, {} has no finite mean.", figure(end), s.name);
  if (s.min.back() == s.max.back())
    return fmt::format("At t = {}, {} is {} on every path.", figure(end), s.name,
                       figure(s.mean.back()));
  return fmt::format("At t = {}, {} has the mean {} ± {}, and 90% of the paths lie from {} to {}.",
                     figure(end), s.name, figure(s.mean.back()), margin_at_end(s),
                     figure(s.quantiles.front().back(), 4), figure(s.quantiles.back().back(), 4));
}

std::vector<std::string> answer(const Model& model, const Result& result) {
  const double end = result.time.back();
  std::vector<std::string> findings;
  findings.reserve(2 * kMostFindings + 1);
  std::vector<std::size_t> likeliest(result.extinction.size());
  std::iota(likeliest.begin(), likeliest.end(), 0);
  std::ranges::stable_sort(likeliest, std::greater(),
                           [&](std::size_t i) { return result.extinction[i].probability.back(); });
  likeliest.resize(std::min(likeliest.size(), kMostFindings));
  for (const std::size_t i : likeliest)
    findings.push_back(extinction_finding(result.extinction[i], model.extinctions[i], end));
  for (std::size_t i = 0; i < std::min(result.series.size(), kMostFindings); ++i)
    findings.push_back(series_finding(result.series[i], end));
  if (std::string failures = failure_summary(result); !failures.empty())
    findings.push_back(std::move(failures));
  if (std::max(result.extinction.size(), result.series.size()) > kMostFindings)
    findings.emplace_back("The tables below have the others.");
  return findings;
}

Section extinction_section(const Result& result, std::span<const double> impulses) {
  Section section{"Extinction"};
  const std::string end = figure(result.time.back());
  Table table{{"condition", "probability by t = " + end, "95% interval", "median time"}};
  for (const ExtinctionResult& e : result.extinction) {
    section.figures.push_back(extinction_curve(result.time, e, impulses));
    table.push_back({e.name, figure(e.probability.back(), 5), interval_at_end(e),
                     std::isnan(e.median_time()) ? "> " + end : figure(e.median_time(), 5)});
    section.paragraphs.push_back(
        fmt::format("The mean time to “{}” is {}.", e.name, mean_time_summary(e.mean_time)));
  }
  section.tables = {table};
  if (const auto& splitting = result.splitting)
    section.paragraphs.push_back(
        fmt::format("The curve of “{}” is from {} repeats of splitting, and leaves out the times "
                    "that they do not resolve.",
                    splitting->condition, splitting->repeats));
  section.paragraphs.insert(section.paragraphs.end(), result.notes.begin(), result.notes.end());
  return section;
}

Section survivors_section(const Result& result) {
  Section section{"Among the survivors at t = " + figure(result.time.back())};
  Table table{{"condition", "series", "paths", "mean", "± (95%)", "sd"}};
  for (const ExtinctionResult& e : result.extinction) {
    if (e.count.back() == 0 || e.survivor_count.back() == 0) continue;
    for (const MomentSeries& s : e.survivors)
      table.push_back({e.name, s.name, grouped(e.survivor_count.back()), figure(s.mean.back()),
                       margin_at_end(s), figure(std::sqrt(s.variance.back()), 3)});
  }
  if (table.size() > 1) section.tables = {table};
  return section;
}

Section bias_section(const Bias& bias) {
  Section section{"Bias from the step"};
  section.paragraphs = {fmt::format("The bias is {}.", bias_summary(bias))};
  if (!bias.skipped.empty()) return section;
  section.paragraphs.push_back(fmt::format(
      "At the end of the run, from {} of its paths at half the step in double precision.",
      grouped(bias.paths)));
  Table table{{"statistic", "bias", "± (95%)"}};
  for (const BiasCurve& curve : bias.curves)
    table.push_back({fmt::format("{} of {}", name_of(curve.statistic), curve.name),
                     figure(curve.bias.back(), 2),
                     figure(two_sided_normal_bound(0.05) * curve.error.back(), 2)});
  section.tables = {table};
  return section;
}

Section course_section(const Result& result, std::span<const double> impulses) {
  Section section{"Over time"};
  for (const SeriesResult& series : result.series) {
    check_interrupt();
    section.figures.push_back(fan_chart(result.time, series, impulses));
  }
  return section;
}

Section final_section(const Result& result) {
  Section section{"At t = " + figure(result.time.back())};
  Table table{{"series", "mean", "± (95%)", "sd", "least", "5%", "median", "95%", "greatest"}};
  for (const SeriesResult& s : result.series) {
    if (!s.histogram.counts.empty())
      section.figures.push_back(final_distribution(result.time.back(), s));
    table.push_back({s.name, figure(s.mean.back()), margin_at_end(s),
                     figure(std::sqrt(s.variance.back()), 3), figure(s.min.back(), 4),
                     figure(s.quantiles[0].back(), 4), figure(s.quantiles[2].back(), 4),
                     figure(s.quantiles[4].back(), 4), figure(s.max.back(), 4)});
  }
  section.tables = {table};
  return section;
}

Section long_run_section(const Result& result) {
  Section section{"In the long run"};
  for (const LongRun& found : result.long_run)
    std::ranges::move(long_run_figures(found), std::back_inserter(section.figures));
  return section;
}

Section phase_section(const Model& model, const Result& result) {
  Section section{"Phase portrait"};
  for (std::size_t y = 1; y < std::min(model.states.size(), kPortraitStates); ++y)
    for (std::size_t x = 0; x < y; ++x)
      section.figures.push_back(phase_portrait(result.series[x], result.series[y]));
  return section;
}

}  // namespace

Report run_page(const Model& model, const Experiment& experiment, const Result& result) {
  const Provenance& run = result.run;
  const std::vector<double> impulses = impulse_times(experiment.schedule);
  return {.title = heading(model),
          .subtitle = fmt::format("{} paths of {} {} steps of up to {}, seed {}; {}; bias {}",
                                  grouped(run.paths), grouped(run.steps), name_of(run.scheme),
                                  figure(run.longest_step, 4), run.seed, engine_summary(run.engine),
                                  name_of(result.bias.status)),
          .answer = answer(model, result),
          .warnings = result.warnings,
          .sections = {extinction_section(result, impulses), course_section(result, impulses),
                       final_section(result), survivors_section(result), long_run_section(result),
                       phase_section(model, result), bias_section(result.bias),
                       model_section(model, experiment.values)}};
}

}  // namespace shoal::report

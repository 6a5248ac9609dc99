#include "host/report/scan_page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/options/spelling.hpp"
#include "host/output/run_report.hpp"
#include "host/output/text_table.hpp"
#include "host/report/model_section.hpp"
#include "host/report/scan/figures.hpp"

namespace shoal::report {
namespace {

using Kind = Measure::Kind;

/// The most measures of each kind. The limit bounds the ScanSummary's memory.
constexpr std::size_t kMostMeasures = 12;
constexpr std::size_t kMostScanFindings = 4;

std::vector<Measure> all_measures(const Model& model, const Scan& scan) {
  std::vector<Measure> measures;
  if (scan.theory()) measures = headline_measures(*scan.theory());
  if (!scan.simulates()) return measures;
  for (std::size_t k = 0; const std::size_t state : scan.invaders())
    measures.push_back({Kind::kInvasionRate, k++, "invasion_rate." + model.states[state].name});
  for (const Kind kind : {Kind::kProbability, Kind::kMeanTime})
    for (std::size_t i = 0; const Extinction& extinction : model.extinctions)
      measures.push_back({kind, i++, extinction.name});
  for (std::size_t i = 0; const std::string& name : model.series_names())
    measures.push_back({Kind::kMean, i++, name});
  std::ranges::stable_sort(measures, {}, &Measure::kind);
  return measures;
}

std::vector<Measure> first_of_each_kind(const std::vector<Measure>& all, bool& left_some_out) {
  std::vector<Measure> first;
  for (const Measure& measure : all)
    if (std::cmp_less(std::ranges::count(first, measure.kind, &Measure::kind), kMostMeasures))
      first.push_back(measure);
  left_some_out = first.size() < all.size();
  return first;
}

std::string place_of(const Grid& grid, const ScanSummary::Extreme& extreme) {
  Overrides values;
  for (std::size_t i = 0; i < extreme.coordinates.size(); ++i)
    values[grid.axes()[i].name] = extreme.coordinates[i];
  return describe(values);
}

std::string range_finding(const Grid& grid, const Measure& measure,
                          const ScanSummary::Range& range) {
  const auto& [least, greatest] = range;
  const char* opening = measure.kind == Kind::kTheory ? "The theory's " : "The ";
  const std::string subject =
      (measure.is_final() ? "At the end of the run, the " : opening) + measure.label();
  if (least.coordinates.empty()) return subject + " has no value at any point.";
  if (least.reading.value == greatest.reading.value)
    return fmt::format("{} is {} throughout.", subject, figure(least.reading.value, 4));
  return fmt::format("{} ranges from {} (at {}) to {} (at {}).", subject,
                     figure(least.reading.value, 4), place_of(grid, least),
                     figure(greatest.reading.value, 4), place_of(grid, greatest));
}

std::string boundary_finding(const ScanSummary& summary, const Boundary& boundary) {
  const std::string start = fmt::format("In theory, {} changes its sign", boundary.name);
  if (summary.is_plane()) return start + " along the line that is drawn over the maps.";
  const std::vector<double>& crossings = boundary.in_slice.front().x;
  if (crossings.size() > kMostScanFindings)
    return fmt::format("{} {} times.", start, crossings.size());
  std::vector<std::string> places(crossings.size());
  std::ranges::transform(crossings, places.begin(), [&](double value) {
    const std::vector<double>& axis = summary.x().values;
    const bool is_zero = axis.front() <= 0 && std::abs(value) < 1e-9 * (axis.back() - axis.front());
    return describe({{summary.x().name, is_zero ? 0 : value}});
  });
  return fmt::format("{} {} {}.", start, boundary.interpolated ? "near" : "at",
                     fmt::join(places, " and "));
}

std::vector<std::string> answer(const Grid& grid, const ScanSummary& summary,
                                const Boundaries& boundaries) {
  std::vector<std::string> findings;
  // Measures that vary across the grid are listed before constant ones.
  for (const bool changes : {true, false}) {
    for (std::size_t m = 0; m < summary.measures().size() && findings.size() < kMostScanFindings;
         ++m) {
      const ScanSummary::Range& range = summary.range(m);
      // Most scans end too early for a mean time, which is not worth a finding.
      if (summary.measures()[m].kind == Kind::kMeanTime && range.least.coordinates.empty())
        continue;
      if ((range.least.reading.value < range.greatest.reading.value) == changes)
        findings.push_back(range_finding(grid, summary.measures()[m], range));
    }
  }
  for (std::size_t b = 0; b < std::min(boundaries.found.size(), kMostScanFindings); ++b)
    findings.push_back(boundary_finding(summary, boundaries.found[b]));
  return findings;
}

Section figure_section(std::string heading, Kind kind, const ScanSummary& summary,
                       const Boundaries& boundaries) {
  Section section{std::move(heading)};
  for (std::size_t m = 0; m < summary.measures().size(); ++m)
    if (summary.measures()[m].kind == kind)
      std::ranges::move(scan_figures(summary, m, boundaries.found),
                        std::back_inserter(section.figures));
  return section;
}

Section grid_section(const Grid& grid, const ScanSummary& summary) {
  Table axes{{"axis", "values", "least", "greatest"}};
  for (const Axis& axis : grid.axes()) {
    const auto [least, greatest] = std::ranges::minmax(axis.values);
    axes.push_back({axis.name, grouped(axis.values.size()), figure(least), figure(greatest)});
  }
  Table ranges{{"quantity", "least", "at", "greatest", "at"}};
  for (std::size_t m = 0; m < summary.measures().size(); ++m) {
    const auto& [least, greatest] = summary.range(m);
    ranges.push_back({summary.measures()[m].label(), figure(least.reading.value),
                      place_of(grid, least), figure(greatest.reading.value),
                      place_of(grid, greatest)});
  }
  return {.heading = "The grid", .tables = {axes, ranges}};
}

std::string subtitle(const Grid& grid, const std::optional<Provenance>& run) {
  const std::string points = fmt::format("A scan of {} points", grouped(grid.size()));
  if (!run) return points + ", by theory alone";
  return fmt::format("{}, each of {} paths, seed {}; {}", points, grouped(run->paths), run->seed,
                     engine_summary(run->engine));
}

}  // namespace

ScanPage::ScanPage(const PilotedSimulator& simulator, const Scan& scan)
    : simulator_(simulator),
      grid_(scan.grid()),
      summary_(grid_,
               first_of_each_kind(all_measures(simulator.model(), scan), leaves_out_measures_)) {}

Report ScanPage::finish(std::vector<std::string> warnings, double theory_seconds) const {
  const Model& model = simulator_.model();
  const Boundaries boundaries =
      find_boundaries(model, simulator_.options().set, summary_, theory_seconds);

  Section omissions{"What is not drawn"};
  if (summary_.leaves_out_points())
    omissions.paragraphs.emplace_back(
        "The figures show an evenly spread part of the grid. The ranges are over all points, and "
        "points.csv lists each.");
  if (leaves_out_measures_)
    omissions.paragraphs.push_back(fmt::format(
        "Only the first {} quantities of each kind are shown. points.csv has all.", kMostMeasures));
  if (!boundaries.affordable)
    omissions.paragraphs.push_back(
        fmt::format("The theory's boundaries would take long for this model. {} draws them.",
                    option("analyze")));

  return {
      .title = heading(model),
      .subtitle = subtitle(grid_, summary_.run()),
      .answer = answer(grid_, summary_, boundaries),
      .warnings = std::move(warnings),
      .sections = {figure_section("Extinction", Kind::kProbability, summary_, boundaries),
                   figure_section("Mean time to extinction", Kind::kMeanTime, summary_, boundaries),
                   figure_section("Means", Kind::kMean, summary_, boundaries),
                   figure_section("Theory", Kind::kTheory, summary_, boundaries),
                   figure_section("Invasion rates", Kind::kInvasionRate, summary_, boundaries),
                   omissions, grid_section(grid_, summary_),
                   model_section(model, summary_.common_values())}};
}

}  // namespace shoal::report

#include <fmt/format.h>

#include "host/commands/arrangement.hpp"
#include "host/commands/destination.hpp"
#include "host/commands/model_command.hpp"
#include "host/commands/shared_flags.hpp"
#include "host/output/result_size.hpp"
#include "host/output/scan_output.hpp"
#include "host/report/scan_page.hpp"
#include "host/support/digest.hpp"
#include "host/support/errors.hpp"
#include "host/support/stopwatch.hpp"
#include "host/theory/theory.hpp"

namespace shoal::commands {
namespace {

Grid grid_of(const Arguments& arguments, const Model& model, const Overrides& fixed) {
  std::vector<Axis> axes;
  for (const Place& assignment : arguments.all("--vary")) {
    auto [name, values] = split_assignment(assignment, "cull=0:0.3:31");
    axes.push_back({std::move(name), parse_axis_values(values)});
  }
  return {model, std::move(axes), fixed};
}

/// Decides which saved times are reported, and returns a note if the user did not ask for that.
std::vector<std::string> choose_times(const Arguments& arguments, const Grid& grid,
                                      RunOptions& options) {
  if (const auto times = arguments.one("--times")) {
    options.final_only = position_among(*times, {"all", "end"}) == 1;
    return {};
  }
  options.final_only =
      grid.size() > kMostPointsWithAllTimes && !options.save_every && options.paths != 0;
  if (!options.final_only) return {};
  return {
      fmt::format("A grid of more than {} points reports t_end only; the steps are the same. "
                  "--times all reports every saved time.",
                  kMostPointsWithAllTimes)};
}

std::vector<ScanOutput::Column> theory_columns(const std::vector<Theory>& theories) {
  std::vector<ScanOutput::Column> columns;
  if (theories.empty()) return columns;
  for (const std::string& name : theories.front().quantity_names())
    columns.push_back({name, theories.front().is_headline(name)});
  return columns;
}

/// Each copy of the theory serves one thread. Without copies, the points get no theory.
std::vector<std::optional<PointTheory>> theory_at(const std::vector<ScanPoint>& points,
                                                  std::vector<Theory>& theories,
                                                  const ThreadPool& thread_pool) {
  std::vector<std::optional<PointTheory>> found(points.size());
  thread_pool.for_each(theories.size(), [&](std::size_t copy) {
    for (std::size_t i = copy; i < points.size(); i += theories.size()) {
      if (!points[i].values) continue;
      Json document = theories[copy].document(*points[i].values);
      std::vector<double> quantities = theories[copy].quantities(document);
      found[i] = {std::move(document), std::move(quantities)};
    }
  });
  return found;
}

template <class Visitor>
void visit_points(Scan& scan, std::vector<Theory>& theories, const ThreadPool& thread_pool,
                  const Audience& audience, const Visitor& visit) {
  for (std::vector<ScanPoint> points; !(points = scan.next()).empty();) {
    const auto theory = theory_at(points, theories, thread_pool);
    if (audience.before_rows) audience.before_rows();
    for (std::size_t i = 0; i < points.size(); ++i) visit(points[i], theory[i]);
  }
}

/// Judged by the middle point; 0 if that one is invalid.
double least_scan_bytes(const PilotedSimulator& simulator, const Scan& scan) {
  if (!scan.simulates()) return 0;
  const Grid& grid = scan.grid();
  try {
    return static_cast<double>(grid.size()) *
           least_result_bytes(simulator.model(), simulator.plan(grid.overrides(grid.size() / 2)),
                              simulator.options().keep);
  } catch (const InputError&) {
    return 0;
  }
}

void check_theory_alone(const Arguments& arguments) {
  if (!arguments.has("--analyze"))
    arguments.one("--paths")->refuse("there is nothing to do",
                                     "Add --analyze, or simulate some paths.");
  refuse_checkpoint(arguments, "with --paths 0 there is nothing to save");
}

sharing::Settings scan_settings(const PilotedSimulator& simulator, const Scan& scan) {
  sharing::Settings settings = sharing::settings_of("scan", simulator, scan.first_experiment());
  for (const Axis& axis : scan.grid().axes()) {
    // Rounded, because machines differ in the last bits of logarithmic spacing.
    const std::string values = fmt::format("{:.12g}", fmt::join(axis.values, ","));
    settings["--vary " + axis.name] =
        axis.values.size() <= 5
            ? values
            : fmt::format("{} values from {:.12g} to {:.12g} ({:.8})", axis.values.size(),
                          axis.values.front(), axis.values.back(), digest(values));
  }
  return settings;
}

bool scan(const Model& model, const Arguments& arguments, const Audience& audience) {
  RunOptions options = run_options(arguments, audience.progress);
  Grid grid = grid_of(arguments, model, options.set);
  const std::vector<std::string> notes = choose_times(arguments, grid, options);
  const bool analyzes = arguments.has("--analyze");
  if (options.paths == 0) {
    check_theory_alone(arguments);
    if (is_follower(arguments)) return true;
  }

  PilotedSimulator simulator(model, std::move(options));
  Scan scan(simulator, std::move(grid));
  const Stopwatch stopwatch;
  std::optional<Arrangement> arrangement;
  if (scan.simulates()) {
    const sharing::Settings settings = scan_settings(simulator, scan);
    if (follow_leader(simulator, settings, arguments)) return true;
    arrangement.emplace(simulator, scan.first_experiment(), settings, arguments, audience);
  }
  auto theories = analyzes ? std::vector(simulator.thread_pool().count(), Theory(simulator.model()))
                           : std::vector<Theory>();
  Destination destination(arguments, audience);
  OutputFolder* folder = destination.folder();
  if (folder) folder->require_room(least_scan_bytes(simulator, scan));
  std::optional<report::ScanPage> page;
  if (destination.wants_page()) page.emplace(simulator, scan, analyzes ? theories.data() : nullptr);
  for (const std::string& note : notes) destination.note(note);

  if (scan.simulates()) destination.warn(simulator.early_warnings(scan.first_experiment()));

  // A backend that cannot run must not leave half a document.
  if (scan.simulates()) simulator.engine();
  ScanOutput output(simulator.model(), scan, {audience.json, audience.tables, folder},
                    theory_columns(theories), notes);
  const auto add = [&](const ScanPoint& point, const std::optional<PointTheory>& theory) {
    output.append(point, theory);
    if (page) page->add(point, theory ? theory->quantities : std::span<const double>());
  };
  visit_points(scan, theories, simulator.thread_pool(), audience, add);
  const double seconds = stopwatch.seconds();
  const Json timing = arrangement ? arrangement->finish() : Json::object();
  if (page) {
    // Without --out the page may never be looked at, so it gets less time.
    const double theory_seconds = report::affordable_seconds(seconds) / (folder ? 1 : 10);
    // It is finished now, because it refers to the simulator.
    report::Report finished = page->finish(output.warnings(), theory_seconds);
    finished.sections.push_back({.heading = "Accuracy", .paragraphs = output.findings()});
    destination.add_page([drawn = std::move(finished)] { return drawn; });
  }
  output.finish(seconds, simulator.pilot_seconds(), timing);
  destination.note(output.backend_note());
  destination.warn(output.warnings());
  if (arrangement) arrangement->check_saved();
  return output.any_point_succeeded();
}

}  // namespace

ModelCommand scan_command() {
  return {
      "scan", "Simulate every point of a grid of parameters",
      with_shared_flags(
          {{"--vary", "NAME=VALUES", "An axis: LO:HI:N, LO:HI:N:log or a list such as 1,2,5", true},
           {"--times", "WHICH", "Report all saved times, or the end alone"},
           {"--analyze", "", "Add the theory's quantities; with --paths 0, only those"},
           kKeepFlag}),
      scan, true};
}

}  // namespace shoal::commands

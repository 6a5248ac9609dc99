#include "host/sharing/settings.hpp"

#include <fmt/format.h>

#include <cmath>
#include <sstream>

#include "host/expression/time_series.hpp"
#include "host/sharing/bytes.hpp"
#include "host/support/digest.hpp"
#include "host/support/text.hpp"

namespace shoal::sharing {
namespace {

const char* const kCommand = "command";
const char* const kModel = "model";
const char* const kData = "data";

/// A line of TOML without its comment, its spaces and its tabs.
std::string essence_of(std::string_view line) {
  std::string essence;
  char open_quote = 0;
  for (const char c : line) {
    if (c == '#' && open_quote == 0) break;
    if (c == open_quote) {
      open_quote = 0;
    } else if (open_quote == 0 && (c == '"' || c == '\'')) {
      open_quote = c;
    }
    if (c != ' ' && c != '\t' && c != '\r') essence += c;
  }
  return essence;
}

std::string digest_of_text(const Model& model) {
  const std::size_t line_of_paths = model.run.paths ? model.run.paths->place.line : 0;
  std::istringstream lines(model.text);
  std::string all;
  std::size_t number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    line = essence_of(line);
    if (const std::size_t key = line.find("paths=");
        number == line_of_paths && key != std::string::npos)
      line.erase(key, line.find_first_of(",}", key) - key);
    if (!line.empty()) all += line + '\n';
  }
  return digest(all);
}

std::string digest_of_data(const Model& model) {
  std::string all;
  for (const Data& data : model.data) all += encode(data.series->times, data.series->values);
  for (const Impulse& impulse : model.impulses)
    for (const Formula& time : impulse.at)
      if (time.expr.is_constant()) all += encode(time.expr.value());
  return digest(all);
}

}  // namespace

Settings settings_of(const std::string& command, const PilotedSimulator& simulator,
                     const Experiment& experiment) {
  const Model& model = simulator.model();
  const RunOptions& options = simulator.options();
  const bool pilot_chooses = !experiment.has_own_dt && (options.pilot || options.tolerance);
  Settings settings{
      {kCommand, command},
      {kModel, digest_of_text(model)},
      {kData, digest_of_data(model)},
      {"--seed", fmt::to_string(experiment.seed)},
      {"--dt", pilot_chooses ? "left to the pilot" : fmt::to_string(experiment.timeline.dt)},
      {"--t-end", fmt::to_string(experiment.timeline.end)},
      {"--save-every", fmt::to_string(experiment.timeline.save_every)},
      {"--times", experiment.final_only ? "end" : "all"},
      {"--scheme", name_of(simulator.system().scheme)},
      {"--precision", name_of(method_of(model, options).precision)}};
  if (options.tolerance) settings["--tolerance"] = fmt::to_string(*options.tolerance);
  if (!options.rare.empty()) settings["--rare"] = options.rare;
  for (std::size_t i = 0; i < model.parameters.size(); ++i)
    settings["parameter " + model.parameters[i].name] =
        fmt::to_string(experiment.values.parameters[i]);
  for (std::size_t i = 0; i < model.states.size(); ++i) {
    const double value = experiment.values.initial[i];
    settings["initial " + model.states[i].name] =
        std::isnan(value) ? "random" : fmt::to_string(value);
  }
  return settings;
}

std::optional<std::string> difference(const Settings& theirs, const Settings& ours) {
  const auto value_in = [](const Settings& settings, const std::string& name) {
    const auto found = settings.find(name);
    return found == settings.end() ? "absent" : found->second;
  };
  const auto differs = [&](const std::string& name) {
    return value_in(theirs, name) != value_in(ours, name);
  };
  const auto contrast = [&](const std::string& name) {
    return fmt::format("its {} is {}, not {}", excerpt(name), excerpt(value_in(theirs, name)),
                       excerpt(value_in(ours, name)));
  };
  if (differs(kCommand)) return contrast(kCommand);
  if (differs(kModel)) return "it has another model";
  if (differs(kData)) return "it has other data files";
  // A grid comes first, because the rest is that of its first point.
  Settings both = theirs;
  both.insert(ours.begin(), ours.end());
  for (const bool of_grid : {true, false})
    for (const auto& entry : both)
      if (entry.first.starts_with("--vary") == of_grid && differs(entry.first))
        return contrast(entry.first);
  return std::nullopt;
}

}  // namespace shoal::sharing

#include "host/sharing/settings.hpp"

#include <fmt/format.h>

#include <cmath>
#include <sstream>

#include "host/expression/time_series.hpp"
#include "host/options/spelling.hpp"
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

std::string key_for(options::Name name) { return flag_of(name.row()); }

/// A setting's key as a message names it. An option's key is its flag, which may be followed by a
/// space and the name of an entry.
Message describe_key(const std::string& key) {
  const std::string flag = key.substr(0, key.find(' '));
  for (const options::Row& row : options::kTable)
    if (flag == flag_of(row))
      return flag == key ? mention(row) : mention_entry(row, excerpt(key.substr(flag.size() + 1)));
  return excerpt(key);
}

}  // namespace

Settings resolved_settings(std::string_view command, const PilotedSimulator& simulator,
                           const Experiment& experiment) {
  const Model& model = simulator.model();
  const RunOptions& options = simulator.options();
  const bool pilot_chooses = !experiment.has_own_dt && (options.pilot || options.tolerance);
  Settings settings{
      {kCommand, std::string(command)},
      {kModel, digest_of_text(model)},
      {kData, digest_of_data(model)},
      {key_for("seed"), fmt::to_string(experiment.seed)},
      {key_for("dt"), pilot_chooses ? "left to the pilot" : fmt::to_string(experiment.timeline.dt)},
      {key_for("t_end"), fmt::to_string(experiment.timeline.end)},
      {key_for("save_every"), fmt::to_string(experiment.timeline.save_every)},
      {key_for("times"),
       name_of(experiment.final_only ? ReportedTimes::kEnd : ReportedTimes::kAll)},
      {key_for("scheme"), name_of(simulator.system().scheme)},
      {key_for("precision"), name_of(method_of(model, options).precision)}};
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

std::optional<Message> difference(const Settings& theirs, const Settings& ours) {
  const auto value_in = [](const Settings& settings, const std::string& name) {
    const auto found = settings.find(name);
    return found == settings.end() ? "absent" : found->second;
  };
  const auto differs = [&](const std::string& name) {
    return value_in(theirs, name) != value_in(ours, name);
  };
  const auto contrast = [&](const std::string& name) {
    return Message("its {} is {}, not {}", describe_key(name), excerpt(value_in(theirs, name)),
                   excerpt(value_in(ours, name)));
  };
  if (differs(kCommand)) return contrast(kCommand);
  if (differs(kModel)) return "it has another model";
  if (differs(kData)) return "it has other data files";
  // Differences in a scan's grid come first, because the other settings are its first point's.
  Settings both = theirs;
  both.insert(ours.begin(), ours.end());
  for (const bool of_grid : {true, false})
    for (const auto& entry : both)
      if (entry.first.starts_with(key_for("vary")) == of_grid && differs(entry.first))
        return contrast(entry.first);
  return std::nullopt;
}

}  // namespace shoal::sharing

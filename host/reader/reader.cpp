#include "host/reader/reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <system_error>

#include "host/model/effort.hpp"
#include "host/model/limits.hpp"
#include "host/model/values.hpp"
#include "host/reader/sections.hpp"
#include "host/reader/toml_text.hpp"
#include "host/support/files.hpp"

namespace shoal {
namespace {

using Range = Requirement::Range;

void check_tables(const Entry& root) {
  root.allow_only({"title", "parameters", "define", "populations", "variables", "noise",
                   "correlation", "data", "equations", "impulse", "bounds", "observe", "extinction",
                   "run"});
}

void check_count(const Entry& root, std::string_view what, std::size_t count, std::size_t limit) {
  if (count > limit)
    root.place.refuse(fmt::format("the model has {} {}", count, what),
                      fmt::format("The limit is {}.", limit));
}

/// Populations and variables, in the order of their tables in the file.
std::vector<std::pair<const Entry*, bool>> state_entries(const Entry& root) {
  std::vector<std::pair<const Entry*, bool>> entries;
  for (const Entry& table : root.table())
    if (table.name == "populations" || table.name == "variables")
      for (const Entry& state : table.table())
        entries.emplace_back(&state, table.name == "populations");
  if (entries.empty())
    root.place.refuse("the model has no states",
                      "Give initial values under [populations] or [variables], as in: x = 10");
  return entries;
}

void declare_names(const Reading& reading) {
  const auto& [root, names, model] = reading;
  std::size_t index = 0;
  for (const Entry& entry : root.section("parameters"))
    names.declare(entry.name, entry.place, Expr::symbol(Kind::kParameter, index++));
  for (const auto& [entry, is_population] : state_entries(root)) {
    names.declare(entry->name, entry->place, Expr::symbol(Kind::kState, model.states.size()));
    model.states.push_back({.name = entry->name, .is_population = is_population});
  }
  declare_noises(reading);
  read_data(reading);
  for (const char* table : {"define", "observe"})
    for (const Entry& entry : root.section(table)) names.define(entry);

  check_count(root, "states", model.states.size(), limits::kStates);
  check_count(root, "noises", root.section("noise").size(), limits::kNoises);
  check_count(
      root, "states, observables and conditions",
      model.states.size() + root.section("observe").size() + root.section("extinction").size(),
      limits::kSeries);
}

void read_values(const Reading& reading) {
  const auto& [root, names, model] = reading;
  for (const Entry& entry : root.section("parameters"))
    model.parameters.push_back({entry.name, names.read(entry, Context::kConstant)});
  parameter_order(model);
  // Unused definitions are checked too.
  for (const Entry& entry : root.section("define")) names.find(entry.name);
  names.draw_into(&model.initial_draws);
  std::size_t index = 0;
  for (const auto& [entry, is_population] : state_entries(root))
    model.states[index++].initial = names.read(*entry, Context::kInitial);
  names.draw_into(nullptr);
  for (const Entry& entry : root.section("observe"))
    model.observables.push_back({entry.name, names.read(entry, Context::kObservation)});
}

Extinction read_extinction(const Reading& reading, const Entry& entry) {
  Extinction extinction{.name = entry.name};
  const Entry* when = &entry;
  if (entry.type == Entry::Type::kTable) {
    entry.allow_only({"when", "absorb"});
    when = &entry.require("when", R"(when = "x < 1")");
    if (const Entry* absorb = entry.find("absorb"))
      for (const Entry& name : absorb->array())
        extinction.absorbed.push_back(reading.state(name.string().text, name.place));
  }
  extinction.condition = reading.condition(*when, Context::kObservation);
  return extinction;
}

void read_run(const Reading& reading) {
  const Entry* table = reading.root.find("run");
  if (!table) return;
  table->allow_only({"t_start", "t_end", "dt", "save_every", "paths", "seed", "scheme", "precision",
                     "calculus", "record", "period"});
  const auto read = [&](std::string_view key) -> std::optional<Formula> {
    const Entry* entry = table->find(key);
    if (!entry) return std::nullopt;
    return reading.names.read(*entry, Context::kConstant);
  };
  RunTable& run = reading.model.run;
  run = {.t_start = read("t_start"),
         .t_end = read("t_end"),
         .dt = read("dt"),
         .save_every = read("save_every"),
         .period = reading.optional_constant(*table, "period", Range::kPositive),
         .paths = read("paths"),
         .seed = read("seed")};
  if (const Entry* seed = table->find("seed"); seed != nullptr && seed->integer.value_or(-1) >= 0)
    run.whole_seed = seed->integer;
  if (const Entry* entry = table->find("scheme"))
    run.scheme = parse_choice<Scheme>(entry->string());
  if (const Entry* entry = table->find("precision"))
    run.precision = parse_choice<Precision>(entry->string());
  if (const Entry* entry = table->find("record"))
    run.record = parse_choice<Record>(entry->string());
  if (const Entry* entry = table->find("calculus");
      entry != nullptr && position_among(entry->string(), {"ito", "stratonovich"}) != 0) {
    run.is_stratonovich = true;
    convert_to_ito(reading.model);
  }
}

void check_every_state_changes(const Model& model) {
  std::set<std::size_t> assigned;
  for (const Impulse& impulse : model.impulses)
    for (const auto& assignment : impulse.assignments) assigned.insert(assignment.state);
  const std::vector<bool> random = random_starts(model);
  for (std::size_t i = 0; i < model.states.size(); ++i) {
    const State& state = model.states[i];
    if (!state.equation && !assigned.contains(i) && !random[i])
      state.initial.place.refuse(
          "this state has no equation, and no impulse sets it",
          fmt::format(R"(Add d{} = "..." to [equations], or move it to [parameters].)",
                      excerpt(state.name)));
  }
}

}  // namespace

Formula Reading::constant(const Entry& entry, Range range) const {
  Formula formula = names.read(entry, Context::kConstant);
  model.requirements.push_back({formula, range});
  return formula;
}

std::optional<Formula> Reading::optional_constant(const Entry& table, std::string_view key,
                                                  Range range) const {
  const Entry* entry = table.find(key);
  if (!entry) return std::nullopt;
  return constant(*entry, range);
}

Formula Reading::condition(const Entry& entry, Context context) const {
  Formula formula = names.read(entry, context);
  if (!yields_truth(formula.expr.op()) && formula.expr.op() != Op::kIf)
    entry.place.refuse("this is not a condition on the run",
                       R"(Write a comparison, such as "x <= 0.01".)");
  return formula;
}

std::size_t Reading::state(const std::string& name, const Place& place) const {
  const auto found = std::ranges::find(model.states, name, &State::name);
  if (found != model.states.end()) return found - model.states.begin();
  std::vector<std::string> known = model.series_names();
  known.resize(model.states.size());
  place.refuse(
      fmt::format("'{}' is not a state", excerpt(name)),
      suggestion(name, known) + " A new state is declared in [populations] or [variables].");
}

Model parse_model(std::string text, std::string file) {
  text = decode_model(text, file);
  Model model{.file = std::move(file), .text = std::move(text)};
  const WorkLimit effort = limit_effort(model.file);
  Entry root = parse_document(model.text, model.file);
  root.place.line = 0;
  check_tables(root);
  if (const Entry* title = root.find("title")) model.title = title->string().text;

  Names names(model);
  const Reading reading{root, names, model};
  declare_names(reading);
  read_values(reading);
  read_noises(reading);
  read_equations(reading);
  read_correlations(reading);
  read_impulses(reading);
  read_bounds(reading);
  for (const Entry& entry : root.section("extinction"))
    model.extinctions.push_back(read_extinction(reading, entry));
  read_run(reading);
  check_every_state_changes(model);
  return model;
}

Model load_model(const std::filesystem::path& path) {
  try {
    return parse_model(read_file(path, limits::kFileBytes + 1), path.string());
  } catch (const std::system_error& error) {
    Place{path.string()}.refuse("cannot read the model: " + error.code().message(),
                                "Check the path of the model file.");
  }
}

}  // namespace shoal

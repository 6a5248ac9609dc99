#include "host/output/theory_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/output/csv.hpp"
#include "host/output/run_report.hpp"
#include "host/output/text_table.hpp"

namespace shoal {
namespace {

/// Longer lists are left to the JSON document.
constexpr std::size_t kMostRows = 16;
constexpr std::size_t kMostColumns = 8;

double number(const Json& value) { return value.is_number() ? value.get<double>() : NAN; }
std::string shown(const Json& value, int digits = 6) { return figure(number(value), digits); }

std::string growth_section(const Json& document) {
  if (document["growth_index"].empty()) return "";
  TextTable table({"population", "verdict", "growth index", "invasion rate", "95% interval"}, 2);
  std::string reasons;
  bool simulated = false;
  for (const auto& [name, index] : document["growth_index"].items()) {
    const std::string outcome = document["verdict"][name]["outcome"];
    const Json rate = document["invasion_rate"].value(name, Json());
    simulated = simulated || !rate.is_null();
    table.add({name, outcome, shown(index, 8), rate.is_null() ? "-" : shown(rate["mean"]),
               rate.is_null() ? "-" : shown(rate["low"]) + " to " + shown(rate["high"])});
    reasons += fmt::format("{}: {}.\n", name, document["verdict"][name].value("reason", ""));
  }
  if (simulated) {
    const Json& run = document["invasion_run"];
    reasons += fmt::format("Invasion rates are means over {} paths, from t = {} to {}.\n",
                           grouped(run["paths"]), shown(run["from"]), shown(run["to"]));
  }
  return "\n" + table.text() + reasons;
}

std::string leading_eigenvalue(const Json& eigenvalues) {
  if (eigenvalues.is_null()) return "-";
  const Json& leading = eigenvalues.front();
  return shown(leading[0]) + (leading[1] == 0 ? "" : " +- " + shown(leading[1]) + "i");
}

std::string stability(const Json& equilibrium) {
  if (equilibrium["stable"].is_null()) return "singular";
  if (equilibrium["degenerate"] == true) return "degenerate";
  return equilibrium["stable"] == true ? "stable" : "not stable";
}

std::string equilibria_section(const Model& model, const Json& equilibria) {
  const std::size_t columns = std::min(model.states.size(), kMostColumns);
  std::vector<std::string> header{"equilibrium"};
  for (std::size_t i = 0; i < columns; ++i) header.push_back(model.states[i].name);
  header.emplace_back("leading eigenvalue");
  TextTable table(header);
  for (std::size_t k = 0; k < std::min(equilibria.size(), kMostRows); ++k) {
    std::vector<std::string> row{fmt::format("{}: {}", k + 1, stability(equilibria[k]))};
    for (std::size_t i = 0; i < columns; ++i)
      row.push_back(shown(equilibria[k]["state"][model.states[i].name], 8));
    row.push_back(leading_eigenvalue(equilibria[k]["eigenvalues"]));
    table.add(std::move(row));
  }
  const bool whole = equilibria.size() <= kMostRows && columns == model.states.size();
  return "\n" + table.text() +
         (whole ? ""
                : fmt::format("--json lists all {} equilibria and {} states.\n", equilibria.size(),
                              model.states.size()));
}

std::string hurwitz_outcome(const Json& closure) {
  if (closure.is_null() || closure["hurwitz"].is_null()) return "-";
  const std::vector<double> determinants = closure["hurwitz"];
  const auto failing = std::ranges::find_if(determinants, [](double d) { return d <= 0; });
  return failing == determinants.end()
             ? fmt::format("all {} positive", determinants.size())
             : fmt::format("number {} of {} fails", failing - determinants.begin() + 1,
                           determinants.size());
}

std::string moments_section(const Json& equilibrium) {
  TextTable table({"moment growth at 1", "exact", "closure", "Hurwitz determinants"});
  bool any = false;
  for (const char* order : {"first", "second"}) {
    const Json& exact = equilibrium["moment_growth"][order];
    const Json& closure = equilibrium["closure"][order];
    any = any || !exact.is_null() || !closure.is_null();
    table.add({order, shown(exact), closure.is_null() ? "-" : shown(closure["growth"]),
               hurwitz_outcome(closure)});
  }
  return any ? "\n" + table.text() : "";
}

std::string covariance_section(const Model& model, const Json& equilibrium, bool logs) {
  const std::string prefix = logs ? "log_" : "";
  const Json& covariance = equilibrium[prefix + "covariance"];
  if (covariance.is_null() || model.states.size() > kMostColumns) return "";
  const auto label = [&](const State& state) {
    return logs && state.is_population ? "ln " + state.name : state.name;
  };
  const bool exact = equilibrium[prefix + "covariance_is_exact"];
  std::vector<std::string> header{exact ? "stationary at 1, exact" : "stationary at 1, linearised",
                                  "mean"};
  for (const State& state : model.states) header.push_back("cov. " + label(state));
  TextTable table(header);
  for (const State& state : model.states) {
    std::vector<std::string> row{label(state), shown(equilibrium[prefix + "mean"][state.name], 7)};
    for (const Json& entry : covariance[state.name]) row.push_back(shown(entry, 7));
    table.add(std::move(row));
  }
  return "\n" + table.text();
}

/// Each reason once, after the fields that it accounts for.
std::string left_out_section(const Json& document) {
  Json left_out = document["left_out"];
  if (!document["equilibria"].empty()) left_out.update(document["equilibria"][0]["left_out"]);
  Json by_reason = Json::object();
  for (const auto& [field, reason] : left_out.items())
    if (!field.starts_with("course.")) by_reason[reason.get<std::string>()].push_back(field);
  std::string text;
  for (const auto& [reason, fields] : by_reason.items())
    text += fmt::format("  {}, because {}\n",
                        fmt::join(fields.get<std::vector<std::string>>(), ", "), reason);
  return text.empty() ? "" : "\nLeft out:\n" + text;
}

void write_courses(std::ostream& out, const std::string& name, const Json& value,
                   const Json& times) {
  if (value.is_object())
    for (const auto& [key, inner] : value.items())
      write_courses(out, name.empty() ? key : fmt::format("{}.{}", name, key), inner, times);
  for (std::size_t k = 0; value.is_array() && name != "time" && k < value.size(); ++k)
    out << csv_text(name) << ',' << csv_number(times[k]) << ',' << csv_number(number(value[k]))
        << '\n';
}

}  // namespace

std::string analysis_report(const Model& model, const Json& document) {
  std::string text = heading(model) + '\n';
  if (!document["period"].is_null()) text += "period " + shown(document["period"], 10) + '\n';
  text += growth_section(document);
  if (const Json& equilibria = document["equilibria"]; !equilibria.empty()) {
    text += equilibria_section(model, equilibria) + moments_section(equilibria[0]);
    if (!model.noises.empty() || !model.wieners.empty())
      for (const bool logs : {false, true}) text += covariance_section(model, equilibria[0], logs);
  }
  return text + left_out_section(document);
}

void write_course_csv(std::ostream& out, const Json& document) {
  out << "quantity,time,value\n";
  if (document["equilibria"].empty()) return;
  const Json course = document["equilibria"][0].value("course", Json());
  if (!course.is_null()) write_courses(out, "", course, course["time"]);
}

std::string solution_report(const Json& document) {
  if (document["value"].is_null())
    return fmt::format("No answer: {}.\n", document.value("reason", ""));
  const bool simulated = document["simulated"];
  const bool least = document["target"].is_null();
  // A minimum is flat, so that only half of its digits can be known.
  const int digits = simulated ? 5 : 8 - 2 * static_cast<int>(least);
  std::string text =
      fmt::format("{} = {}", document.value("parameter", ""), shown(document["value"], digits));
  if (simulated)
    text += fmt::format(" (95% interval {} to {})", shown(document["low"], digits),
                        shown(document["high"], digits));
  const std::string quantity = document["quantity"];
  text += least ? fmt::format("\n{} is least there, at {}.\n", quantity, shown(document["reached"]))
                : fmt::format("\n{} passes {} there.\n", quantity, shown(document["target"], 10));
  if (document["at_edge"] == true)
    text += least ? "That is the edge of the range, not a turning point.\n"
                  : "That is the edge of the range.\n";
  return text;
}

}  // namespace shoal

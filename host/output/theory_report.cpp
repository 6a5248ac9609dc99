#include "host/output/theory_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "host/options/spelling.hpp"
#include "host/output/csv.hpp"
#include "host/output/outcome_text.hpp"
#include "host/output/run_report.hpp"
#include "host/output/text_table.hpp"
#include "host/output/theory_fields.hpp"

namespace shoal {
namespace {

using theory::EquilibriumFindings;

/// Longer lists are left to the JSON document.
constexpr std::size_t kMostEquilibria = 16;
constexpr std::size_t kMostColumns = 8;

std::string shown(std::optional<double> value, int digits = 6) {
  return figure(value.value_or(NAN), digits);
}

/// Texts with the names that each applies to, in the order in which they first came up.
class NamesByText {
 public:
  using Entry = std::pair<std::string, std::vector<std::string>>;

  void add(const std::string& text, std::string name) {
    auto entry = std::ranges::find(entries_, text, &Entry::first);
    if (entry == entries_.end()) entry = entries_.insert(entry, {text, {}});
    entry->second.push_back(std::move(name));
  }
  const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
};

/// How a rate was found, as the end of a sentence that starts with the group's names.
std::string provenance_of(const theory::InvasionRate& rate, std::uint64_t paths) {
  const char* subject =
      rate.is_of_mean_field ? "the mean field's invasion rate" : "the invasion rate";
  if (rate.is_converged) return fmt::format("{} has no sampling error, and has converged", subject);
  return fmt::format("{} is a mean {}from t = {} to {}; its bias from the step is {}", subject,
                     rate.is_random ? fmt::format("over {} paths ", grouped(paths)) : "",
                     shown(rate.window.from), shown(rate.window.to), bias_summary(rate.bias));
}

std::string growth_section(const Model& model, const Analysis& analysis) {
  const auto& populations = analysis.theory.populations;
  if (populations.empty()) return "";
  TextTable table({"population", "verdict", "growth index", "invasion rate", "95% interval"}, 2);
  std::string lines;
  NamesByText groups;
  NamesByText provenances;
  for (std::size_t k = 0; const auto& [state, index, verdict] : populations) {
    const std::string& name = model.states[state].name;
    const theory::InvasionRate* rate = analysis.invasion_rate(k++);
    table.add({name, outcome_name(verdict), shown(index.value, 8), rate ? shown(rate->mean) : "-",
               rate ? shown(rate->low) + " to " + shown(rate->high) : "-"});
    lines += fmt::format("{}: {}.\n", name, verdict.reason);
    if (!rate) continue;
    provenances.add(provenance_of(*rate, analysis.invasion->paths), name);
    if (rate->group.size() > 1) groups.add(fmt::to_string(fmt::join(rate->group, " ")), name);
  }
  for (const auto& [members, names] : groups.entries())
    lines += fmt::format("{} invade together, and share one rate.\n", fmt::join(names, ", "));
  for (const auto& [provenance, names] : provenances.entries())
    lines += fmt::format("For {}, {}.\n", fmt::join(names, ", "), provenance);
  return "\n" + table.text() + lines;
}

std::string outcome_section(const Model& model, const Analysis& analysis) {
  if (!analysis.outcome) return "";
  const CommunityOutcome& found = *analysis.outcome;
  return fmt::format("\nOutcome from invasion rates: {}. {}\n{}\n", kind_name(found),
                     outcome_sentence(model, found), outcome_assumptions(found));
}

/// For a map, the multiplier.
std::string leading_eigenvalue(const EquilibriumFindings& equilibrium) {
  if (!equilibrium.stability) return "-";
  const auto& [eigenvalues, is_stable, multipliers] = *equilibrium.stability;
  const std::complex<double> z = (multipliers.empty() ? eigenvalues : multipliers).front();
  return shown(z.real()) + (z.imag() == 0 ? "" : " +- " + shown(z.imag()) + "i");
}

std::string equilibria_section(const Model& model,
                               const std::vector<EquilibriumFindings>& equilibria) {
  const std::size_t columns = std::min(model.states.size(), kMostColumns);
  const bool is_map = std::ranges::any_of(equilibria, [](const EquilibriumFindings& one) {
    return one.stability && !one.stability->multipliers.empty();
  });
  std::vector<std::string> header{is_map ? "fixed point" : "equilibrium"};
  for (std::size_t i = 0; i < columns; ++i) header.push_back(model.states[i].name);
  header.emplace_back(is_map ? "leading multiplier" : "leading eigenvalue");
  TextTable table(header);
  for (std::size_t k = 0; k < std::min(equilibria.size(), kMostEquilibria); ++k) {
    std::vector<std::string> row{fmt::format("{}: {}", k + 1, stability_name(equilibria[k]))};
    for (std::size_t i = 0; i < columns; ++i) row.push_back(shown(equilibria[k].state[i], 8));
    row.push_back(leading_eigenvalue(equilibria[k]));
    table.add(std::move(row));
  }
  const bool whole = equilibria.size() <= kMostEquilibria && columns == model.states.size();
  return "\n" + table.text() +
         (whole ? ""
                : fmt::format("{} lists all {} equilibria and {} states.\n", option("json"),
                              equilibria.size(), model.states.size()));
}

std::string hurwitz_outcome(const theory::Finding<theory::Closure>& closure) {
  if (!closure || !closure->hurwitz) return "-";
  const std::vector<double>& determinants = closure->hurwitz->determinants;
  const auto failing = std::ranges::find_if(determinants, [](double d) { return d <= 0; });
  return failing == determinants.end()
             ? fmt::format("all {} positive", determinants.size())
             : fmt::format("number {} of {} fails", failing - determinants.begin() + 1,
                           determinants.size());
}

std::string moments_section(const EquilibriumFindings& equilibrium) {
  TextTable table({"moment growth at 1", "exact", "closure", "Hurwitz determinants"});
  bool any = false;
  for (std::size_t k = 0; const char* order : theory::kOrderNames) {
    const auto& exact = equilibrium.moment_growth.at(k);
    const auto& closure = equilibrium.closure.at(k++);
    any = any || exact || closure;
    table.add({order, shown(exact.value), closure ? shown(closure->growth) : "-",
               hurwitz_outcome(closure)});
  }
  return any ? "\n" + table.text() : "";
}

std::string covariance_section(const Model& model, const EquilibriumFindings& equilibrium,
                               bool logs) {
  const auto& law = equilibrium.stationary.at(logs ? 1 : 0);
  if (!law || model.states.size() > kMostColumns) return "";
  const auto label = [&](const State& state) {
    return logs && state.is_population ? "ln " + state.name : state.name;
  };
  const bool exact = equilibrium.stationary_is_exact.at(logs ? 1 : 0);
  std::vector<std::string> header{exact ? "stationary at 1, exact" : "stationary at 1, approximate",
                                  "mean"};
  for (const State& state : model.states) header.push_back("cov. " + label(state));
  TextTable table(header);
  for (std::size_t i = 0; i < model.states.size(); ++i) {
    std::vector<std::string> row{label(model.states[i]), shown(law->mean[i], 7)};
    for (const double entry : law->covariance[i]) row.push_back(shown(entry, 7));
    table.add(std::move(row));
  }
  const std::string& doubt = equilibrium.doubt_about_stationary;
  return "\n" + table.text() +
         (exact || doubt.empty() ? "" : fmt::format("This may be far off, because {}.\n", doubt));
}

/// Each reason once, after the fields that it accounts for.
std::string left_out_section(const Model& model, const Analysis& analysis) {
  std::vector<Omission> omissions = omissions_of(model, analysis);
  if (const auto& equilibria = analysis.theory.equilibria; !equilibria.empty())
    std::ranges::move(omissions_of(equilibria.front()), std::back_inserter(omissions));
  NamesByText reasons;
  for (const auto& [field, reason] : omissions)
    if (!field.starts_with("course.") && !field.starts_with("boundary_abscissa."))
      reasons.add(reason, field);
  std::string text;
  for (const auto& [reason, fields] : reasons.entries())
    text += fmt::format("  {}, because {}\n", fmt::join(fields, ", "), reason);
  return text.empty() ? "" : "\nLeft out:\n" + text;
}

/// Writes a course, or all that are nested by state, under dotted names.
struct CourseWriter {
  std::ostream& out;
  const Model& model;
  std::span<const double> time;

  void write(const std::string& name, const theory::Course& course) const {
    for (std::size_t k = 0; k < course.size(); ++k)
      out << csv_text(name) << ',' << csv_number(time[k]) << ',' << csv_number(course[k]) << '\n';
  }

  template <class T>
  void write(const std::string& name, const std::vector<std::vector<T>>& by_state) const {
    for (std::size_t i = 0; i < by_state.size(); ++i)
      write(fmt::format("{}.{}", name, model.states[i].name), by_state[i]);
  }

  void write(const std::string& name, const theory::MomentCourses& moments) const {
    if (moments.first) write(name + ".first", *moments.first);
    if (moments.second) write(name + ".second", *moments.second);
  }
};

}  // namespace

std::string analysis_report(const Model& model, const Analysis& analysis) {
  std::string text = heading(model) + '\n';
  if (analysis.theory.period) text += "period " + shown(analysis.theory.period, 10) + '\n';
  text += growth_section(model, analysis) + outcome_section(model, analysis);
  if (const auto& equilibria = analysis.theory.equilibria; !equilibria.empty()) {
    text += equilibria_section(model, equilibria);
    for (const std::string& note : analysis.theory.notes_on_equilibria) text += note + '\n';
    text += moments_section(equilibria[0]);
    if (analysis.theory.has_noise)
      for (const bool logs : {false, true}) text += covariance_section(model, equilibria[0], logs);
  }
  return text + left_out_section(model, analysis);
}

void write_course_csv(std::ostream& out, const Model& model, const theory::Findings& findings) {
  out << "quantity,time,value\n";
  const theory::Courses* courses = findings.courses();
  if (!courses) return;
  const CourseWriter writer{out, model, courses->time};
  for (std::size_t k = 0; const std::string prefix : theory::kCoordinatePrefixes) {
    const auto& law = courses->fluctuations.at(k++);
    if (!law) continue;
    writer.write(prefix + "mean", law->mean);
    writer.write(prefix + "covariance", law->covariance);
  }
  writer.write("moments", courses->exact);
  writer.write("closure", courses->closed);
}

std::string solution_report(const Solution& solution) {
  if (!solution.value) return fmt::format("No answer: {}.\n", solution.why_no_answer);
  const Question& question = solution.question;
  const bool is_extreme = !question.target;
  // A minimum is flat, so that only half of its digits can be known.
  const int digits = solution.is_simulated ? 5 : 8 - 2 * static_cast<int>(is_extreme);
  std::string text = fmt::format("{} = {}", question.parameter, shown(solution.value, digits));
  if (const auto& interval = solution.interval)
    text += fmt::format(" (95% interval {} to {})", shown(interval->low, digits),
                        shown(interval->high, digits));
  text +=
      is_extreme
          ? fmt::format("\n{} is {} there, at {}.\n", question.quantity,
                        question.maximizes ? "greatest" : "least", shown(solution.reached))
          : fmt::format("\n{} passes {} there.\n", question.quantity, shown(question.target, 10));
  if (solution.is_at_edge())
    text += is_extreme ? "That is the edge of the range, not a turning point.\n"
                       : "That is the edge of the range.\n";
  if (solution.bias)
    text += fmt::format("The bias from the step is {}.\n", bias_summary(*solution.bias));
  return text;
}

}  // namespace shoal

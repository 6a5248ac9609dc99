#include "host/output/validation_output.hpp"

#include <fmt/format.h>

#include "host/options/spelling.hpp"
#include "host/output/documents.hpp"
#include "host/output/json.hpp"
#include "host/output/run_report.hpp"
#include "host/output/text_table.hpp"

namespace shoal {
namespace {

std::string section(bool passed, std::string_view title, const std::vector<std::string>& lines) {
  return fmt::format("{}  {}\n        {}\n", passed ? "passed" : "FAILED", title,
                     fmt::join(lines, "\n        "));
}

std::vector<std::string> paths_lines(const PathsCheck& check) {
  const PathsCheck::Deviation& largest = check.largest;
  const std::string where = largest.size == 0
                                ? ""
                                : fmt::format(", in '{}' on path {} at t = {}",
                                              excerpt(largest.series), largest.path, largest.time);
  std::vector lines{
      fmt::format("The largest relative deviation is {:.2g}{}; the tolerance is {:g}.",
                  largest.size, where, check.tolerance)};
  if (check.amplifies_rounding())
    lines.insert(
        lines.end(),
        {fmt::format(
             "The model amplifies rounding on {} of these paths, by chaos or at a threshold:",
             check.amplifying_paths),
         "the reference leaves itself as early when slightly disturbed. The ensembles judge "
         "them."});
  if (!check.passed()) lines.push_back("Problem: " + check.problem);
  return lines;
}

std::vector<std::string> ensembles_lines(const EnsemblesCheck& check) {
  std::vector lines{fmt::format("{} comparisons, with a false-alarm rate of at most {:g} in all.",
                                check.comparisons - check.skipped, kFalseAlarmRate)};
  if (check.largest > 0)
    lines.push_back(fmt::format("The largest difference is {:.2f} of what chance allows, in {}.",
                                check.largest, check.where));
  if (check.skipped > 0)
    lines.push_back(fmt::format(
        "{} more were skipped, where values are infinite or there is no noise.", check.skipped));
  return lines;
}

std::string verdict(const Validation& validation) {
  if (validation.is_inconclusive()) return inconclusive_verdict();
  return validation.passed() ? "Validation passed." : "Validation FAILED.";
}

}  // namespace

std::string inconclusive_verdict() {
  return fmt::format(
      "Validation is inconclusive: no fault showed, but rounding may explain how every path "
      "differs, and without noise the ensembles cannot judge. Try {}, or a shorter {}.",
      option("precision", "double"), option("t_end"));
}

Document validation_document(const Model& model, const Validation& validation) {
  const auto& [run, words, paths, ensembles] = validation;
  const PathsCheck::Deviation& d = paths.largest;
  const Json largest_at{{"series", d.series},
                        {"path", d.path},
                        {"time", d.time},
                        {"value", d.value},
                        {"reference", d.reference}};
  return Document(Json{
      {"format", kJsonFormat},
      {"passed", validation.passed()},
      {"conclusive", !validation.is_inconclusive()},
      {"run", provenance_json(model, run)},
      {"words",
       {{"passed", words.passed()}, {"compared", words.compared}, {"different", words.different}}},
      {"paths",
       {{"passed", paths.passed()},
        {"paths", paths.paths},
        {"tolerance", paths.tolerance},
        {"largest_deviation", d.size},
        {"largest_at", d.size == 0 ? Json() : largest_at},
        {"amplifying_paths", paths.amplifying_paths},
        {"problem", paths.passed() ? Json() : Json(paths.problem)}}},
      {"ensembles",
       {{"passed", ensembles.passed()},
        {"paths", ensembles.paths},
        {"comparisons", ensembles.comparisons - ensembles.skipped},
        {"skipped", ensembles.skipped},
        {"false_alarm_rate", kFalseAlarmRate},
        {"largest_share", ensembles.largest},
        {"largest_in", ensembles.where.empty() ? Json() : Json(ensembles.where)}}}});
}

std::string validation_report(const Model& model, const Validation& validation) {
  const auto& [run, words, paths, ensembles] = validation;
  return fmt::format(
      "{}\n{}, against the reference\n\n{}{}{}\n{}\n", heading(model), engine_summary(run.engine),
      section(words.passed(), "Random words",
              {fmt::format("{} of {} differ.", grouped(words.different), grouped(words.compared))}),
      section(paths.passed(), fmt::format("The same {} paths", grouped(paths.paths)),
              paths_lines(paths)),
      section(ensembles.passed(),
              fmt::format("Independent ensembles of {} paths", grouped(ensembles.paths)),
              ensembles_lines(ensembles)),
      verdict(validation));
}

}  // namespace shoal

#include "host/report/validation_page.hpp"

#include <fmt/format.h>

#include "host/output/run_report.hpp"
#include "host/output/text_table.hpp"
#include "host/output/validation_output.hpp"
#include "host/report/figure.hpp"
#include "host/report/model_section.hpp"

namespace shoal::report {
namespace {

std::vector<std::string> answer(const Validation& validation) {
  const auto backend = name_of(validation.run.engine.backend);
  if (validation.is_inconclusive()) return {inconclusive_verdict()};
  if (validation.passed())
    return {
        fmt::format("Validation passed: on this model, the {} backend agrees with the "
                    "reference in its random numbers, its paths and its statistics.",
                    backend)};
  std::vector findings{fmt::format(
      "Validation FAILED: on this model, the {} backend differs from the reference.", backend)};
  if (!validation.words.passed())
    findings.push_back(fmt::format("{} random words differ.", grouped(validation.words.different)));
  if (!validation.paths.passed()) findings.push_back("The same paths: " + validation.paths.problem);
  if (!validation.ensembles.passed())
    findings.push_back(
        fmt::format("Independent ensembles differ by more than chance allows, in {}.",
                    validation.ensembles.where));
  return findings;
}

Figure margins_figure(const Validation& validation) {
  const std::vector shares{validation.paths.largest.size / validation.paths.tolerance,
                           validation.ensembles.largest};
  std::vector shown{0.01, 10.0};
  append(shown, shares);
  const Scale scale =
      Scale("largest difference, as a share of the limit", shown, Spacing::kLogarithmic).padded();
  Chart chart = chart_of_rows(scale, {"same paths", "ensembles"});
  chart.rules(std::array{1.0}, {kVermilion, 1.6, "5 3"}, "limit");
  chart.dots(shares, row_numbers(shares.size()), 6, {kBlue}, "found");
  std::string caption = "How far the backend is from the reference." + scale_remark(scale, shares);
  if (validation.paths.amplifies_rounding())
    caption += " Paths on which the model amplifies rounding may pass the limit.";
  return make_figure("validation", chart, std::move(caption));
}

}  // namespace

Report validation_page(const Model& model, const Values& values, const Validation& validation) {
  return {.title = heading(model),
          .subtitle = engine_summary(validation.run.engine) + ", against the reference",
          .answer = answer(validation),
          .sections = {{.heading = "The checks",
                        .figures = {margins_figure(validation)},
                        .listing = validation_report(model, validation)},
                       model_section(model, values)}};
}

}  // namespace shoal::report

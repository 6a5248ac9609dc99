#include "host/report/model_section.hpp"

#include <fmt/format.h>

#include <cmath>

namespace shoal::report {
namespace {

template <class Named>
Table value_table(const char* kind, const char* heading, const std::vector<Named>& named,
                  const std::vector<double>& values) {
  Table table{{kind, std::string(heading)}};
  for (std::size_t i = 0; i < values.size(); ++i)
    table.push_back(
        {named[i].name, std::isnan(values[i]) ? "varies" : fmt::format("{:.10g}", values[i])});
  return table;
}

}  // namespace

Section model_section(const Model& model, const Values& values) {
  return {.heading = "The model",
          .paragraphs = {fmt::format("The values that were used, and the text of {}.", model.file)},
          .tables = {value_table("parameter", "value", model.parameters, values.parameters),
                     value_table("state", "initial value", model.states, values.initial)},
          .listing = model.text};
}

}  // namespace shoal::report

#include "host/studies/quantity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

#include "analysis/numerics/intervals.hpp"
#include "host/ensemble/piloted_simulator.hpp"
#include "host/ensemble/warnings.hpp"
#include "host/theory/theory.hpp"

namespace shoal {
namespace {

using Reader = std::function<Estimate(const Result&)>;

Estimate with_error(double value, double standard_error) {
  const double margin =
      std::isnan(standard_error) ? 0 : two_sided_normal_bound(0.05) * standard_error;
  return {value, value - margin, value + margin};
}

/// The asymptotic standard error, with the density read from the histogram.
double quantile_error(const Histogram& histogram, double level, double quantile, double paths) {
  const auto& [edges, counts] = histogram;
  if (counts.empty()) return 0;
  const std::size_t bin =
      std::upper_bound(edges.begin() + 1, edges.end() - 1, quantile) - edges.begin() - 1;
  const double count = std::max(1.0, static_cast<double>(counts[bin]));
  return std::sqrt(level * (1 - level) * paths) * (edges[bin + 1] - edges[bin]) / count;
}

/// How to read each simulated quantity from a result, at t_end.
std::map<std::string, Reader> simulated_quantities(const Model& model) {
  std::map<std::string, Reader> readers;
  for (std::size_t c = 0; c < model.extinctions.size(); ++c)
    readers["extinction." + model.extinctions[c].name] = [c](const Result& result) {
      const ExtinctionResult& found = result.extinction[c];
      return Estimate{found.probability.back(), found.low.back(), found.high.back(),
                      advice_on_few_extinctions(found)};
    };
  const auto survivors = [](const Result& r) {
    return static_cast<double>(r.run.paths - r.failed_paths);
  };
  const std::vector<std::string> names = model.series_names();
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string prefix = "series." + names[i];
    readers[prefix + ".mean"] = [i](const Result& result) {
      return with_error(result.series[i].mean.back(), result.series[i].mean_se.back());
    };
    readers[prefix + ".variance"] = [=](const Result& result) {
      const double variance = result.series[i].variance.back();
      const double kurtosis = result.series[i].kurtosis.back();
      return with_error(variance, variance * std::sqrt((kurtosis - 1) / survivors(result)));
    };
    for (std::size_t k = 0; k < kQuantileLevels.size(); ++k)
      readers[fmt::format("{}.quantiles.{}", prefix, kQuantileLevels[k])] =
          [=](const Result& result) {
            const double quantile = result.series[i].quantiles[k].back();
            return with_error(
                quantile, quantile_error(result.series[i].histogram, kQuantileLevels[k], quantile,
                                         survivors(result)));
          };
  }
  return readers;
}

Quantity by_simulation(const Model& model, RunOptions options, const Reader& read) {
  options.final_only = true;
  const auto simulator = std::make_shared<PilotedSimulator>(model, std::move(options));
  return {true, [simulator, read](const Overrides& overrides) {
            const Result result = simulator->run_planned(simulator->plan(overrides));
            if (result.all_failed()) return Estimate{NAN, NAN, NAN, "every path failed"};
            Estimate estimate = read(result);
            for (const std::string& warning : result.warnings)
              estimate.remark += (estimate.remark.empty() ? "" : " ") + warning;
            return estimate;
          }};
}

/// "covariance.y.x" as "covariance.x.y".
std::string transposed(const std::string& name) {
  const std::size_t first = name.find('.');
  const std::size_t last = name.rfind('.');
  if (first == last) return name;
  return name.substr(0, first) + name.substr(last) + name.substr(first, last - first);
}

bool speaks_of_equilibrium(const std::string& name) {
  return std::ranges::any_of(std::array{"state.", "spectral_abscissa", "moment_growth.", "closure.",
                                        "covariance.", "log_"},
                             [&](const char* start) { return name.starts_with(start); });
}

}  // namespace

Quantity find_quantity(const Model& model, const std::string& name, const RunOptions& options,
                       const std::string& flag) {
  const auto readers = simulated_quantities(model);
  if (readers.contains(name)) {
    RunOptions simulated = options;
    simulated.reports_means = name.ends_with(".mean") || name.ends_with(".variance");
    return by_simulation(model, simulated, readers.at(name));
  }

  const auto theory = std::make_shared<Theory>(model);
  std::vector<std::string> known = theory->quantity_names();
  for (const std::string& spelling : {name, transposed(name)}) {
    if (std::ranges::find(known, spelling) == known.end()) continue;
    return {false, [=, fixed = options.set](Overrides overrides) {
              overrides.insert(fixed.begin(), fixed.end());
              const auto [value, reason] =
                  theory->quantity(resolve_values(model, overrides), spelling);
              return Estimate{value, value, value, reason};
            }};
  }

  const Place place{.key = flag, .text = name};
  if (speaks_of_equilibrium(name) && !theory->why_no_equilibria().empty())
    place.refuse("the model has no equilibria, because " + theory->why_no_equilibria(),
                 "Use a growth index, or a simulated quantity such as extinction.NAME.");
  for (const auto& entry : readers) known.push_back(entry.first);
  place.refuse("the model has no such quantity", suggestion(name, known));
}

}  // namespace shoal

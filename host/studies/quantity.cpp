#include "host/studies/quantity.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

#include "analysis/laws/starts.hpp"
#include "analysis/numerics/intervals.hpp"
#include "host/ensemble/warnings.hpp"
#include "host/model/limits.hpp"
#include "host/options/spelling.hpp"
#include "host/support/interrupt.hpp"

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
  for (std::size_t c = 0; c < model.extinctions.size(); ++c)
    readers["extinction." + model.extinctions[c].name + ".mean_time"] = [c](const Result& result) {
      const MeanTime& mean = result.extinction[c].mean_time;
      if (mean.basis != MeanTime::Basis::kLowerBound)
        return with_error(mean.value, mean.standard_error);
      return Estimate{.remark = "a run gives only a lower bound there: " + mean.why_only_a_bound};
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

Estimate refused(const Message& refusal) {
  const std::string& text = refusal.with_flags();
  return {.remark = text.substr(0, text.find('\n')), .refusal = refusal};
}

/// "covariance.y.x" as "covariance.x.y".
std::string transposed(const std::string& name) {
  const std::size_t first = name.find('.');
  const std::size_t last = name.rfind('.');
  if (first == last) return name;
  return name.substr(0, first) + name.substr(last) + name.substr(first, last - first);
}

void refuse_options_of_ensembles(const RunOptions& options) {
  const auto refuse = [](const Message& given, const char* problem) {
    Place::of(given).refuse(problem, "Leave it out.");
  };
  if (options.tolerance)
    refuse(option("tolerance"), "an invasion rate cannot be taken to a tolerance");
  if (!options.rare.empty())
    refuse(option("rare"), "an invasion rate has no extinction to estimate");
  if (options.device.among.size() > 1)
    refuse(option("devices"), "an invasion rate is simulated on one GPU");
}

bool speaks_of_equilibrium(const std::string& name) {
  return std::ranges::any_of(std::array{"state.", "spectral_abscissa", "moment_growth.", "closure.",
                                        "covariance.", "log_", "boundary_abscissa."},
                             [&](const char* start) { return name.starts_with(start); });
}

}  // namespace

Quantity::Quantity(const Model& model, const std::string& name, RunOptions options,
                   const Message& given_with)
    : model_(model), options_(options) {
  const auto readers = simulated_quantities(model);
  if (readers.contains(name)) {
    read_ = readers.at(name);
    options.reports_means = name.ends_with(".mean") || name.ends_with(".variance");
    // The tail of the times of extinction is read from the saved times.
    options.final_only = !name.ends_with(".mean_time");
    simulator_ = std::make_unique<PilotedSimulator>(model, std::move(options));
    // With 0 paths the evaluator would only check the points.
    if (simulator_->options().paths == 0)
      whole_number(0, 1, limits::kPaths, Place::of(option("paths")));
    return;
  }

  std::vector<std::string> known;
  for (std::size_t i = 0; i < model.states.size(); ++i) {
    if (!model.states[i].is_population || theory::is_fixed(model, i)) continue;
    if (known.emplace_back("invasion_rate." + model.states[i].name) != name) continue;
    refuse_options_of_ensembles(options);
    invader_ = i;
    invasions_.emplace(model, options);
    return;
  }

  const std::vector<std::string>& in_theory = theory_.emplace(model).quantity_names();
  known.insert(known.begin(), in_theory.begin(), in_theory.end());
  for (const std::string& spelling : {name, transposed(name)}) {
    if (std::ranges::find(known, spelling) == known.end()) continue;
    name_in_theory_ = spelling;
    return;
  }

  const Place place = Place::of(given_with, name);
  if (speaks_of_equilibrium(name) && !theory_->why_no_equilibria().empty())
    place.refuse(
        "the model has no equilibria, because " + theory_->why_no_equilibria(),
        "Use a growth index, an invasion rate, or a simulated quantity such as extinction.NAME.");
  for (const auto& entry : readers) known.push_back(entry.first);
  place.refuse("the model has no such quantity", suggestion(name, known));
}

std::vector<Estimate> Quantity::at(std::span<const Overrides> points) {
  if (simulator_) return simulate(points);
  std::vector<Estimate> estimates;
  for (const Overrides& point : points) estimates.push_back(work_out(point));
  return estimates;
}

std::vector<Estimate> Quantity::simulate(std::span<const Overrides> points) {
  std::vector<Evaluation> evaluations;
  try {
    evaluations = Evaluator(*simulator_).evaluate(points, simulator_->options().progress);
  } catch (const InputError& error) {
    // A pilot's step may pass a limit at one point alone, which must not cost the others.
    if (points.size() == 1) return {refused(error.message())};
    std::vector<Estimate> singly;
    for (const Overrides& point : points) singly.push_back(simulate({&point, 1}).front());
    return singly;
  }

  std::vector<Estimate> estimates;
  for (const Evaluation& evaluation : evaluations) {
    switch (evaluation.status) {
      case Evaluation::Status::kInvalid: estimates.push_back(refused(evaluation.error)); break;
      case Evaluation::Status::kFailed: estimates.push_back({.remark = "every path failed"}); break;
      case Evaluation::Status::kOk: {
        Estimate& estimate = estimates.emplace_back(read_(*evaluation.result));
        estimate.bias = evaluation.result->bias;
        for (const std::string& warning : evaluation.result->warnings)
          estimate.remark += (estimate.remark.empty() ? "" : " ") + warning;
      }
    }
  }
  return estimates;
}

double Quantity::precision() const {
  if (simulator_) return 1e-5;
  return invader_ ? 1e-7 : 1e-12;
}

Estimate Quantity::invade(const Overrides& point) {
  const auto rate = invasions_->rate(point, *invader_);
  if (!rate) return {.remark = rate.reason};
  return {rate->mean, rate->low, rate->high, fmt::to_string(fmt::join(rate->warnings, " ")),
          rate->bias};
}

Estimate Quantity::work_out(Overrides point) {
  check_interrupt();
  point.insert(options_.set.begin(), options_.set.end());
  try {
    if (invader_) return invade(point);
    const auto [value, reason] = theory_->quantity(resolve_values(model_, point), name_in_theory_);
    return {value, value, value, reason};
  } catch (const InputError& error) {
    return refused(error.message());
  }
}

}  // namespace shoal

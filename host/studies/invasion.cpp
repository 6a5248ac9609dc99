#include "host/studies/invasion.hpp"

#include <algorithm>

#include "analysis/laws/demography.hpp"
#include "analysis/laws/periodicity.hpp"
#include "host/studies/compiled_invasion.hpp"

namespace shoal::theory {
namespace {

/// A population with the model in which it has a growth rate, and its group there.
struct Invader {
  Invader(const Model& original, const Values& values, std::size_t population)
      : model(original), group(invading_group(model, values, population)) {
    const auto is_counted = [&](std::size_t i) { return has_demography(original, i); };
    is_of_mean_field = std::ranges::any_of(group, is_counted);
    if (!is_of_mean_field) return;
    model = without_demography(original);
    group = invading_group(model, values, population);
  }

  Model model;
  Group group;
  bool is_of_mean_field = false;
};

RunOptions options_of_derived(const Model& model, RunOptions options, std::uint64_t paths) {
  options.set.clear();
  options.t_end.reset();
  options.paths = paths;
  options.final_only = true;
  options.reports_means = false;
  // The invader's density is far below the range of single precision.
  options.precision = Precision::kDouble;
  // Milstein's condition on the noises has been checked for the original model only.
  if (traits_of(method_of(model, options).scheme).has_milstein_terms)
    options.scheme = Scheme::kHeun;
  return options;
}

/// What a scan asks of its own ensembles does not concern the residents.
RunOptions without_extras(RunOptions options) {
  options.keep = 0;
  options.tolerance.reset();
  options.rare.clear();
  options.long_run.reset();
  options.burn_in.reset();
  return options;
}

}  // namespace

Invasions::Invasions(const Model& model, RunOptions options, Rigour rigour)
    : model_(model),
      options_(without_extras(std::move(options))),
      rigour_(rigour),
      system_(make_system(model, Scheme::kHeun)) {}

Invasions::~Invasions() = default;

/// Each path is a long time average already, so few are needed; but in full, enough for the bias
/// to be estimated.
std::uint64_t Invasions::paths(std::uint64_t paths_of_a_run) const {
  if (rigour_ == Rigour::kRough) return std::min<std::uint64_t>(paths_of_a_run, 1024);
  return options_.paths.value_or(std::min<std::uint64_t>(paths_of_a_run, 8192));
}

Finding<InvasionRate> Invasions::rate(const Overrides& point, std::size_t population,
                                      const Group& absent) {
  auto found = attempt([&] { return simulate(point, population, absent, false); });
  if (found || absent.empty()) return found;
  // A parasitoid without its host is wiped out at once. If a floor cures the failure, that was it.
  auto floored = attempt([&] { return simulate(point, population, absent, true); });
  if (!floored) return found;
  floored.value->mean = floored.value->low = floored.value->high = -kernels::kInfinity;
  floored.value->is_settled = true;
  return floored;
}

InvasionRates Invasions::rates(const Overrides& point,
                               std::span<const PopulationFindings> populations) {
  InvasionRates all;
  all.reserve(populations.size());
  for (const PopulationFindings& population : populations) {
    const auto known = std::ranges::find_if(all, [&](const Finding<InvasionRate>& one) {
      return one && std::ranges::count(one->group, population.state) > 0;
    });
    all.push_back(known == all.end() ? rate(point, population.state) : *known);
  }
  return all;
}

InvasionRate Invasions::simulate(const Overrides& point, std::size_t population,
                                 const Group& absent, bool survives_ruin) {
  RunOptions options = options_;
  for (const auto& [name, value] : point) options.set[name] = value;
  const Experiment plan = plan_experiment(model_, system_, options);
  const Invader invader(model_, plan.values, population);
  const std::optional<double> period = ModelPeriod(model_)(plan.values);
  const Window window = invasion_window(plan.timeline.start, plan.timeline.end, period);
  const InvasionModel invasion =
      invasion_model(invader.model, plan.values, {invader.group, absent, window, survives_ruin});

  const auto known = std::ranges::find_if(
      compiled_, [&](const auto& one) { return one->serves(invasion.model, paths(plan.paths)); });
  const bool is_new = known == compiled_.end();
  if (is_new && compiled_.size() > 2 * kMostInvaders) compiled_.clear();
  CompiledInvasion& compiled =
      is_new ? *compiled_.emplace_back(std::make_unique<CompiledInvasion>(
                   invasion.model, options_of_derived(model_, options, paths(plan.paths))))
             : **known;

  const double precision = rigour_ == Rigour::kFull ? 1e-8 : 1e-5;
  InvasionRate rate = measure_invasion(invasion, compiled, window, period, precision);
  rate.group = invader.group;
  rate.is_of_mean_field = invader.is_of_mean_field;
  return rate;
}

}  // namespace shoal::theory

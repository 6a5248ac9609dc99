#include "host/output/json.hpp"

#include <fmt/format.h>

#include "host/output/documents.hpp"
#include "host/support/version.hpp"

namespace shoal {
namespace {

/// An ordered object copies all that it holds whenever it grows, which a large scan would feel.
void make_room(Json& object, std::size_t entries) {
  if (object.is_null()) object = Json::object();
  object.get_ref<Json::object_t&>().reserve(object.size() + entries);
}

Json object_for(std::size_t entries) {
  Json object;
  make_room(object, entries);
  return object;
}

Json moments_json(const MomentSeries& series) {
  Json all = object_for(8);
  all["mean"] = series.mean;
  all["mean_se"] = series.mean_se;
  all["variance"] = series.variance;
  all["skewness"] = series.skewness;
  all["kurtosis"] = series.kurtosis;
  all["min"] = series.min;
  all["max"] = series.max;
  return all;
}

template <class Value>
Json by_level(const std::array<Value, kQuantileLevels.size()>& values) {
  Json quantiles = object_for(values.size());
  for (std::size_t q = 0; q < values.size(); ++q)
    quantiles[fmt::to_string(kQuantileLevels[q])] = values[q];
  return quantiles;
}

Json series_json(const SeriesResult& series) {
  Json all = moments_json(series);
  all["quantiles"] = by_level(series.quantiles);
  return all;
}

Json extinction_json(const ExtinctionResult& one) {
  Json all = object_for(13);
  all["probability"] = one.probability;
  all["low"] = one.low;
  all["high"] = one.high;
  if (!one.resolved.empty()) all["resolved"] = one.resolved;
  all["median_time"] = one.median_time();
  all["mean_time"] = one.mean_time.value;
  all["mean_time_se"] = one.mean_time.standard_error;
  all["mean_time_at_least"] = one.mean_time.at_least;
  all["mean_time_basis"] = name_of(one.mean_time.basis);
  all["time_quantiles"] = by_level(one.time_quantiles);
  all["time_if_extinct"] = moments_json(one.time_if_extinct);
  all["survivor_count"] = one.survivor_count;
  Json& survivors = all["survivors"] = object_for(one.survivors.size());
  for (const MomentSeries& series : one.survivors) survivors[series.name] = moments_json(series);
  return all;
}

Json bias_json(const Bias& bias) {
  Json all = bias_status_json(bias);
  if (!bias.skipped.empty()) return all;
  all["paths"] = bias.paths;
  all["time"] = bias.time;
  for (const char* key : {"series", "extinction"}) all[key] = Json::object();
  for (const BiasCurve& curve : bias.curves) {
    const bool of_series = curve.statistic == BiasCurve::Statistic::kMean ||
                           curve.statistic == BiasCurve::Statistic::kVariance;
    Json& owner = all[of_series ? "series" : "extinction"][curve.name];
    owner[name_of(curve.statistic)] = curve.bias;
    owner[name_of(curve.statistic) + "_se"] = curve.error;
  }
  return all;
}

Json curve_json(const LongRun::Curve& curve, const char* at, const std::string& value) {
  return {{at, curve.at}, {value, curve.value}, {value + "_se", curve.standard_error}};
}

Json long_run_json(const LongRun& found) {
  return {{"from", found.from},
          {"to", found.to},
          {"interval", found.interval},
          {"paths", found.paths},
          {"mean", found.mean},
          {"mean_se", found.mean_se},
          {"variance", found.variance},
          {"density", curve_json(found.density, "edges", "density")},
          {"autocorrelation", curve_json(found.autocorrelation, "lag", "correlation")},
          {"spectrum", curve_json(found.spectrum, "frequency", "power")}};
}

Json splitting_json(const std::optional<Splitting>& splitting) {
  if (!splitting) return nullptr;
  return {{"condition", splitting->condition},
          {"repeats", splitting->repeats},
          {"stages", splitting->stages},
          {"levels", splitting->levels}};
}

}  // namespace

Json named_values_json(const NamedValues& values) {
  Json object = Json::object();
  for (const auto& [name, value] : values) object[name] = value;
  return object;
}

Json model_json(const Model& model) {
  return {{"file", model.file}, {"title", model.title}, {"text", model.text}};
}

Json engine_json(const Provenance& run) {
  return {{"version", version()},
          {"backend", name_of(run.engine.backend)},
          {"backend_note", run.backend_note.empty() ? Json() : Json(run.backend_note)},
          {"hardware", run.engine.hardware},
          {"compiler", run.engine.compiler},
          {"precision", name_of(run.engine.precision)},
          {"scheme", name_of(run.scheme)},
          {"weak_order", run.weak_order}};
}

Json settings_json(const Provenance& run) {
  return {{"precision", name_of(run.engine.precision)},
          {"scheme", name_of(run.scheme)},
          {"scheme_chosen", run.scheme_is_chosen},
          {"paths", run.paths},
          {"seed", run.seed},
          {"t_start", run.timeline.start},
          {"t_end", run.timeline.end},
          {"dt", run.timeline.dt},
          {"dt_chosen", run.dt_is_chosen},
          {"tolerance", run.tolerance ? Json(*run.tolerance) : Json()},
          {"save_every", run.timeline.save_every},
          {"record", name_of(run.timeline.record)},
          {"steps", run.steps},
          {"initial", named_values_json(run.initial)}};
}

void add_estimates(const Result& result, Json& document) {
  Json series = object_for(result.series.size());
  Json covariance = object_for(result.series.size());
  Json histogram = object_for(result.series.size());
  Json samples = object_for(result.series.size());
  for (std::size_t i = 0; i < result.series.size(); ++i) {
    const SeriesResult& one = result.series[i];
    series[one.name] = series_json(one);
    for (std::size_t j = 0; j < result.series.size(); ++j)
      covariance[one.name][result.series[j].name] = result.covariance(i, j);
    histogram[one.name] = {{"edges", one.histogram.edges}, {"counts", one.histogram.counts}};
    samples[one.name] = one.samples;
  }
  Json extinction = object_for(result.extinction.size());
  for (const ExtinctionResult& one : result.extinction) extinction[one.name] = extinction_json(one);

  make_room(document, 19);
  document["time"] = result.time;
  document["series"] = std::move(series);
  document["covariance"] = std::move(covariance);
  document["extinction"] = std::move(extinction);
  document["histogram"] = std::move(histogram);
  document["sample_paths"] = std::move(samples);
  document["failed_paths"] = result.failed_paths;
  document["clipped_impulses"] = result.clipped_impulses;
  document["unstable_paths"] = result.step_problems.unstable;
  document["made_up"] = result.made_up();
  document["bias"] = bias_json(result.bias);
  document["rare"] = splitting_json(result.splitting);
  Json& long_run = document["long_run"] = Json::object();
  for (const LongRun& found : result.long_run) long_run[found.name] = long_run_json(found);
  document["warnings"] = result.warnings;
  document["notes"] = result.notes;
}

Json provenance_json(const Model& model, const Provenance& run) {
  Json all = engine_json(run);
  all.update(settings_json(run));
  all["parameters"] = named_values_json(run.parameters);
  all["model"] = model_json(model);
  return all;
}

Json bias_status_json(const Bias& bias) {
  return {{"status", name_of(bias.status)},
          {"skipped", bias.skipped.empty() ? Json() : Json(bias.skipped)}};
}

void add_shared_timing(const sharing::SharedTiming& shared, Json& timing) {
  timing["hardware"] = shared.hardware;
  timing["jobs"] = shared.jobs;
  timing["message_bytes"] = shared.message_bytes;
  if (!shared.checkpoint) return;
  timing["checkpoint_s"] = shared.checkpoint->seconds;
  timing["resumed_paths"] = shared.checkpoint->resumed_paths;
}

Document run_document(const Model& model, const Result& result,
                      const std::optional<sharing::SharedTiming>& shared) {
  Json document{{"format", kJsonFormat}, {"run", provenance_json(model, result.run)}};
  add_estimates(result, document);
  document["timing"] = {{"compile_s", result.compile_seconds},
                        {"pilot_s", result.pilot_seconds},
                        {"simulate_s", result.simulate_seconds}};
  if (shared) add_shared_timing(*shared, document["timing"]);
  return Document(std::move(document));
}

std::string overrides_text(const Overrides& overrides) { return to_text(Json(overrides)); }

std::string to_text(const Json& document) {
  // A file's name need not be valid UTF-8.
  return document.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace shoal

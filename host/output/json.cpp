#include "host/output/json.hpp"

#include <fmt/format.h>

#include "host/support/version.hpp"

namespace shoal {
namespace {

Json moments_json(const MomentSeries& series) {
  return {{"mean", series.mean},
          {"mean_se", series.mean_se},
          {"variance", series.variance},
          {"skewness", series.skewness},
          {"kurtosis", series.kurtosis},
          {"min", series.min},
          {"max", series.max}};
}

template <class Value>
Json by_level(const std::array<Value, kQuantileLevels.size()>& values) {
  Json quantiles = Json::object();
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
  Json all = Json::object();
  all["probability"] = one.probability;
  all["low"] = one.low;
  all["high"] = one.high;
  all["median_time"] = one.median_time();
  all["time_quantiles"] = by_level(one.time_quantiles);
  all["time_if_extinct"] = moments_json(one.time_if_extinct);
  all["survivor_count"] = one.survivor_count;
  Json& survivors = all["survivors"] = Json::object();
  for (const MomentSeries& series : one.survivors) survivors[series.name] = moments_json(series);
  return all;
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
  return {{"paths", run.paths},
          {"seed", run.seed},
          {"t_start", run.timeline.start},
          {"t_end", run.timeline.end},
          {"dt", run.timeline.dt},
          {"save_every", run.timeline.save_every},
          {"record", name_of(run.timeline.record)},
          {"steps", run.steps},
          {"initial", named_values_json(run.initial)}};
}

void add_estimates(const Result& result, Json& document) {
  Json series = Json::object();
  Json covariance = Json::object();
  Json histogram = Json::object();
  Json samples = Json::object();
  for (std::size_t i = 0; i < result.series.size(); ++i) {
    const SeriesResult& one = result.series[i];
    series[one.name] = series_json(one);
    for (std::size_t j = 0; j < result.series.size(); ++j)
      covariance[one.name][result.series[j].name] = result.covariance(i, j);
    histogram[one.name] = {{"edges", one.histogram.edges}, {"counts", one.histogram.counts}};
    samples[one.name] = one.samples;
  }
  Json extinction = Json::object();
  for (const ExtinctionResult& one : result.extinction) extinction[one.name] = extinction_json(one);

  document["time"] = result.time;
  document["series"] = std::move(series);
  document["covariance"] = std::move(covariance);
  document["extinction"] = std::move(extinction);
  document["histogram"] = std::move(histogram);
  document["sample_paths"] = std::move(samples);
  document["failed_paths"] = result.failed_paths;
  document["clipped_impulses"] = result.clipped_impulses;
  document["warnings"] = result.warnings;
}

Json provenance_json(const Model& model, const Provenance& run) {
  Json all = engine_json(run);
  all.update(settings_json(run));
  all["parameters"] = named_values_json(run.parameters);
  all["model"] = model_json(model);
  return all;
}

Json run_document(const Model& model, const Result& result) {
  Json document{{"format", kJsonFormat}, {"run", provenance_json(model, result.run)}};
  add_estimates(result, document);
  document["timing"] = {{"compile_s", result.compile_seconds},
                        {"pilot_s", 0.0},
                        {"simulate_s", result.simulate_seconds}};
  return document;
}

std::string to_text(const Json& document) {
  // A file's name need not be valid UTF-8.
  return document.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace shoal

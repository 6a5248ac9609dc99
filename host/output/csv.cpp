#include "host/output/csv.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/output/characters.hpp"
#include "host/output/csv_header.hpp"

namespace shoal {
namespace {

void write_row(std::ostream& file, const std::string& lead, const std::vector<double>& numbers) {
  std::string line = lead;
  for (const double number : numbers) line += ',' + csv_number(number);
  file << line << '\n';
}

}  // namespace

std::string csv_number(double value) { return std::isfinite(value) ? fmt::to_string(value) : ""; }

double tabulated_probability(const ExtinctionResult& extinction, std::size_t time) {
  const bool known = extinction.resolved.empty() || extinction.resolved[time];
  return known ? extinction.probability[time] : kernels::kNotANumber;
}

std::string csv_text(std::string_view text) {
  std::string field = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  for (const char c : legible(text)) field.append(c == '"' ? 2 : 1, c);
  return text.find_first_of(",;\"\r\n") == std::string_view::npos ? field : '"' + field + '"';
}

CsvTables::CsvTables(OutputFolder& folder, const std::vector<std::string>& keys)
    : series_(folder.open("series.csv")),
      extinction_(folder.open("extinction.csv")),
      survivors_(folder.open("survivors.csv")),
      covariance_(folder.open("covariance.csv")),
      histogram_(folder.open("histogram.csv")),
      samples_(folder.open("sample_paths.csv")),
      density_(folder.open("density.csv")),
      autocorrelation_(folder.open("autocorrelation.csv")),
      spectrum_(folder.open("spectrum.csv")) {
  series_ << csv_header(
      keys, "series,time,mean,mean_se,variance,skewness,kurtosis,min,max,q05,q25,q50,q75,q95");
  extinction_ << csv_header(
      keys, "condition,time,probability,low,high,mean_time,mean_time_se,mean_time_at_least");
  survivors_ << csv_header(
      keys, "condition,series,time,count,mean,mean_se,variance,skewness,kurtosis,min,max");
  covariance_ << csv_header(keys, "series,other,time,covariance");
  histogram_ << csv_header(keys, "series,from,to,count");
  samples_ << csv_header(keys, "series,path,time,value");
  density_ << csv_header(keys, "series,from,to,density,density_se");
  autocorrelation_ << csv_header(keys, "series,lag,correlation,correlation_se");
  spectrum_ << csv_header(keys, "series,frequency,power,power_se");
}

void CsvTables::append(const Result& result, const std::vector<double>& keys) {
  std::string lead;
  for (const double key : keys) lead += csv_number(key) + ',';
  const std::vector<double>& time = result.time;

  for (std::size_t i = 0; i < result.series.size(); ++i) {
    const SeriesResult& s = result.series[i];
    const std::string label = lead + csv_text(s.name);
    for (std::size_t k = 0; k < time.size(); ++k) {
      std::vector row{time[k],       s.mean[k],     s.mean_se[k], s.variance[k],
                      s.skewness[k], s.kurtosis[k], s.min[k],     s.max[k]};
      for (const auto& quantile : s.quantiles) row.push_back(quantile[k]);
      write_row(series_, label, row);
    }
    for (std::size_t j = i; j < result.series.size(); ++j)
      for (std::size_t k = 0; k < time.size(); ++k)
        write_row(covariance_, fmt::format("{},{}", label, csv_text(result.series[j].name)),
                  {time[k], result.covariance(i, j)[k]});
    for (std::size_t bin = 0; bin < s.histogram.counts.size(); ++bin)
      write_row(histogram_, label,
                {s.histogram.edges[bin], s.histogram.edges[bin + 1],
                 static_cast<double>(s.histogram.counts[bin])});
    for (std::size_t path = 0; path < s.samples.size(); ++path)
      for (std::size_t k = 0; k < time.size(); ++k)
        write_row(samples_, label, {static_cast<double>(path), time[k], s.samples[path][k]});
  }
  for (const ExtinctionResult& e : result.extinction) append(e, time, lead + csv_text(e.name));
  for (const LongRun& found : result.long_run) append(found, lead + csv_text(found.name));
}

void CsvTables::append(const LongRun& found, const std::string& label) {
  const auto& [edges, heights, errors] = found.density;
  for (std::size_t k = 0; k < heights.size(); ++k)
    write_row(density_, label, {edges[k], edges[k + 1], heights[k], errors[k]});
  const auto write_curve = [&](std::ostream& file, const LongRun::Curve& curve) {
    for (std::size_t k = 0; k < curve.at.size(); ++k)
      write_row(file, label, {curve.at[k], curve.value[k], curve.standard_error[k]});
  };
  write_curve(autocorrelation_, found.autocorrelation);
  write_curve(spectrum_, found.spectrum);
}

void CsvTables::append(const ExtinctionResult& e, const std::vector<double>& time,
                       const std::string& label) {
  for (std::size_t k = 0; k < time.size(); ++k)
    write_row(extinction_, label,
              {time[k], tabulated_probability(e, k), e.low[k], e.high[k], e.mean_time.value,
               e.mean_time.standard_error, e.mean_time.at_least});
  for (const MomentSeries& s : e.survivors)
    for (std::size_t k = 0; k < time.size(); ++k)
      write_row(survivors_, fmt::format("{},{}", label, csv_text(s.name)),
                {time[k], static_cast<double>(e.survivor_count[k]), s.mean[k], s.mean_se[k],
                 s.variance[k], s.skewness[k], s.kurtosis[k], s.min[k], s.max[k]});
}

}  // namespace shoal

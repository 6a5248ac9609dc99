#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "host/expression/time_series.hpp"
#include "host/reader/data/data_file.hpp"
#include "host/reader/sections.hpp"

namespace shoal {
namespace {

const Place& file_of(const Entry& entry) {
  return entry.require("file", R"(file = "rain.csv")").string();
}

const Place& time_of(const Entry& entry) {
  return entry.require("time", R"(time = "year")").string();
}

std::filesystem::path folder_of(const Model& model) {
  return std::filesystem::path(model.file).parent_path();
}

/// Makes the times ascend. Descending rows are reversed, since tables often list the newest first.
void put_in_order(TimeSeries& series, const DataColumn& times, const Place& file) {
  const bool descends = series.times.front() > series.times.back();
  for (std::size_t row = 1; row < series.times.size(); ++row) {
    const double change = series.times[row] - series.times[row - 1];
    if (descends ? change >= 0 : change <= 0)
      file.refuse(fmt::format("on line {} of the data, the time {} follows {}", times.lines[row],
                              series.times[row], series.times[row - 1]),
                  "Sort the rows by time, and give each time once.");
  }
  if (!descends) return;
  std::ranges::reverse(series.times);
  std::ranges::reverse(series.values);
}

TimeSeries read_series(const Model& model, const Entry& entry) {
  if (entry.type != Entry::Type::kTable)
    entry.place.refuse("data are given by a table",
                       R"(Write: rain = { file = "rain.csv", time = "year", value = "mm" })");
  entry.allow_only({"file", "time", "value", "interpolation"});
  const Entry* interpolation = entry.find("interpolation");
  const bool interpolates =
      interpolation == nullptr || position_among(interpolation->string(), {"linear", "step"}) == 0;
  const std::vector<DataColumn> columns =
      read_columns(file_of(entry), folder_of(model),
                   std::array{time_of(entry), entry.require("value", R"(value = "mm")").string()});
  TimeSeries series{columns[0].values, columns[1].values, interpolates};
  put_in_order(series, columns[0], file_of(entry));
  return series;
}

}  // namespace

void read_data(const Reading& reading) {
  std::vector<Data>& data = reading.model.data;
  for (const Entry& entry : reading.root.section("data")) {
    const auto series = std::make_shared<const TimeSeries>(read_series(reading.model, entry));
    reading.names.declare(entry.name, entry.place, Expr::measured(data.size(), series));
    data.push_back({entry.name, series, entry.place});
  }
}

std::vector<Formula> read_calendar(const Reading& reading, const Entry& entry) {
  entry.allow_only({"file", "time"});
  const std::vector<DataColumn> columns =
      read_columns(file_of(entry), folder_of(reading.model), std::array{time_of(entry)});
  std::vector<Formula> times;
  for (const double time : columns[0].values) times.push_back({time});
  return times;
}

}  // namespace shoal

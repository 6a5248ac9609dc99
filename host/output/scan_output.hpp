#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "host/output/csv.hpp"
#include "host/output/json.hpp"
#include "host/studies/scan.hpp"

namespace shoal {

/// What theory adds to a point.
struct PointTheory {
  Json document;
  std::vector<double> quantities;
};

/// Writes a scan point by point: as JSON, as CSV and as a table, whichever are wanted.
class ScanOutput {
 public:
  /// A number of the table of points. The terminal shows the main ones.
  struct Column {
    std::string name;
    bool main;
  };
  struct Targets {
    std::ostream* json = nullptr;
    std::ostream* table = nullptr;
    OutputFolder* folder = nullptr;
  };

  /// `quantities` name what theory adds to each point; `notes` go into the JSON.
  ScanOutput(const Model& model, const Scan& scan, Targets targets,
             const std::vector<Column>& quantities, const std::vector<std::string>& notes);

  void append(const ScanPoint& point, const std::optional<PointTheory>& theory);
  /// Ends the documents and commits the folder.
  /// The seconds include compiling and the pilots, and `more_timing` is added to the document's.
  void finish(double seconds, double pilot_seconds, const Json& more_timing);

  /// One for each kind of trouble, with how many points had it and the first of them.
  std::vector<std::string> warnings() const;
  /// Lines on what the pilots chose and found, and on failed paths.
  std::vector<std::string> findings() const;
  bool any_point_succeeded() const { return succeeded_ > 0; }
  const std::string& backend_note() const { return backend_note_; }

 private:
  struct Trouble {
    std::uint64_t points = 0;
    std::string first;
  };

  void write_json(std::string_view text);
  void write_headers();
  Json point_json(const ScanPoint& point, const std::optional<PointTheory>& theory) const;
  std::vector<double> point_numbers(const ScanPoint& point,
                                    const std::optional<PointTheory>& theory) const;
  void write_table_row(const ScanPoint& point, const std::vector<double>& numbers);
  void note_findings(const ScanPoint& point);
  void note_trouble(const ScanPoint& point, Trouble& trouble, const std::string& text) const;

  const Model& model_;
  const Scan& scan_;
  Targets targets_;
  std::vector<Column> columns_;
  std::size_t quantities_;
  std::ostream* json_file_ = nullptr;
  std::ostream* points_file_ = nullptr;
  std::optional<CsvTables> tables_;

  std::uint64_t written_ = 0;
  std::uint64_t succeeded_ = 0;
  std::map<Bias::Status, std::uint64_t> points_by_bias_;
  std::uint64_t stiff_points_ = 0;
  std::uint64_t depleted_points_ = 0;  ///< With many failed paths.
  Trouble invalid_;
  Trouble failed_;
  Trouble warned_;
  Json engine_ = Json::object();
  std::string engine_summary_;
  std::string backend_note_;
  double compile_seconds_ = 0;
};

}  // namespace shoal

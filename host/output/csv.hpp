#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "host/ensemble/result.hpp"
#include "host/output/output_folder.hpp"

namespace shoal {

/// The shortest text that reads back as the same number; empty if it is not finite.
std::string csv_number(double value);

/// The probability as a table shows it: undefined where splitting has only bounds.
double tabulated_probability(const ExtinctionResult& extinction, std::size_t time);
/// The text as a CSV field: quoted where needed, and never taken for a formula by a spreadsheet.
std::string csv_text(std::string_view text);

/// The tidy tables of one or more results: a row for each observation.
class CsvTables {
 public:
  /// `keys` name leading columns that tell results apart.
  explicit CsvTables(OutputFolder& folder, const std::vector<std::string>& keys = {});

  void append(const Result& result, const std::vector<double>& keys = {});

 private:
  void append(const ExtinctionResult& e, const std::vector<double>& time, const std::string& label);
  void append(const LongRun& found, const std::string& label);

  std::ostream& series_;
  std::ostream& extinction_;
  std::ostream& survivors_;
  std::ostream& covariance_;
  std::ostream& histogram_;
  std::ostream& samples_;
  std::ostream& density_;
  std::ostream& autocorrelation_;
  std::ostream& spectrum_;
};

}  // namespace shoal

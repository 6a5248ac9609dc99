#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/report/report.hpp"
#include "host/report/scan/scan_summary.hpp"

namespace shoal {
class Theory;
}

namespace shoal::report {

/// Builds a scan's report from its points as they pass. The simulator and the scan must outlive it.
class ScanPage {
 public:
  /// `theory` is given if the points will come with its quantities.
  ScanPage(const PilotedSimulator& simulator, const Scan& scan, const Theory* theory = nullptr);

  void add(const ScanPoint& point, std::span<const double> quantities = {}) {
    summary_.add(point, quantities);
  }

  /// Spends up to `theory_seconds` on the theory's boundaries.
  Report finish(std::vector<std::string> warnings, double theory_seconds) const;

 private:
  const PilotedSimulator& simulator_;
  const Grid& grid_;
  bool leaves_out_measures_ = false;
  ScanSummary summary_;
};

/// The time for boundaries that a user who has waited that long for the scan will not mind.
inline double affordable_seconds(double scan_seconds) { return 3 + scan_seconds / 10; }

}  // namespace shoal::report

#pragma once

#include <string>
#include <vector>

#include "host/report/report.hpp"
#include "host/report/scan/scan_summary.hpp"

namespace shoal::report {

/// Builds a scan's report from its points as they pass. The simulator and the scan must outlive it.
class ScanPage {
 public:
  ScanPage(const PilotedSimulator& simulator, const Scan& scan);

  void add(const ScanPoint& point) { summary_.add(point, point.quantities); }

  /// Spends up to `theory_seconds` on the theory's boundaries.
  Report finish(std::vector<std::string> warnings, double theory_seconds) const;

 private:
  const PilotedSimulator& simulator_;
  const Grid& grid_;
  bool leaves_out_measures_ = false;
  ScanSummary summary_;
};

/// The time to spend on the theory's boundaries. After a longer scan, a longer wait is acceptable.
inline double affordable_seconds(double scan_seconds) { return 3 + scan_seconds / 10; }

}  // namespace shoal::report

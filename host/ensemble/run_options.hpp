#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "host/backends/device_choice.hpp"
#include "host/model/choices.hpp"
#include "host/model/values.hpp"

namespace shoal {

/// A callback that receives the share of the work done, several times a second. It may be empty.
using Progress = std::function<void(double)>;

/// What the user asks for beyond the model file, whose [run] table fills the gaps.
struct RunOptions {
  Overrides set;
  std::optional<std::uint64_t> paths;
  std::optional<std::uint64_t> seed;
  std::optional<double> dt;
  std::optional<double> t_end;
  std::optional<double> save_every;
  std::optional<Scheme> scheme;
  std::optional<Precision> precision;
  std::uint64_t keep = 0;   ///< The number of sample paths to report.
  bool final_only = false;  ///< Report t_end alone; the steps stay the same.
  /// False if the series' means will not be shown, which turns off the warning of heavy tails.
  bool reports_means = true;
  /// Estimate the bias, and choose dt if none is given. The command line does by default.
  bool pilot = false;
  std::optional<double> tolerance;  ///< Choose dt and the paths for this accuracy.
  std::string rare;                 ///< The extinction to estimate by splitting, if any.
  /// The series whose long run is wanted, separated by commas, and how much time that skips.
  std::optional<std::string> long_run;
  std::optional<double> burn_in;

  // These three change the speed and never a bit of the result.
  unsigned threads = 0;            ///< 0 takes all cores.
  std::uint32_t batch_chunks = 0;  ///< A power of two from 4; 0 lets the backend choose.
  std::uint32_t slice_rows = 0;    ///< The most steps and events in a launch; 0 for no limit.

  BackendChoice backend = BackendChoice::kAuto;
  DeviceChoice device;
  Progress progress;
  /// Receives a message with the step and the paths chosen for a tolerance, before the run starts.
  std::function<void(const std::string&)> announce;
};

}  // namespace shoal

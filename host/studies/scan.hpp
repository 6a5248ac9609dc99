#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "host/ensemble/piloted_simulator.hpp"
#include "host/studies/grid.hpp"

namespace shoal {

/// Larger grids report t_end alone unless asked otherwise.
inline constexpr std::uint64_t kMostPointsWithAllTimes = 1000;

struct ScanPoint {
  enum class Status {
    kOk,
    kInvalid,  ///< Its values are refused.
    kFailed,   ///< Every path failed.
  };
  std::vector<double> coordinates;
  Status status = Status::kOk;
  std::string error;
  std::optional<Values> values;  ///< Unless it is invalid.
  std::optional<Result> result;  ///< Unless it is invalid or nothing is simulated.
};

constexpr auto names_of(ScanPoint::Status /*family*/) {
  return std::array{"ok", "invalid", "failed"};
}

/// Walks a grid in order, a few points at a time, so that memory does not grow with it. Every
/// point uses the same random numbers and has the bits of its own run.
class Scan {
 public:
  /// If the simulator's options ask for 0 paths, points are only checked and their values resolved.
  /// Throws the first point's InputError if no point is valid.
  Scan(PilotedSimulator& simulator, Grid grid);

  const Grid& grid() const { return grid_; }
  bool simulates() const { return simulator_.options().paths != 0; }
  /// That of the first valid point, if the scan simulates.
  const Experiment& first_experiment() const { return first_valid_; }

  /// The next points; none at the end.
  std::vector<ScanPoint> next();

 private:
  std::optional<Experiment> prepare(std::uint64_t index, ScanPoint& point) const;
  void simulate(std::vector<Experiment> experiments, std::span<ScanPoint* const> points,
                const ScanPoint* first);
  void report(double points_done) const;

  PilotedSimulator& simulator_;
  Grid grid_;
  Experiment first_valid_;
  std::uint64_t done_ = 0;
};

}  // namespace shoal

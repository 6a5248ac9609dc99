#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/studies/scan.hpp"

namespace shoal::report {

/// A number that each point of a scan has.
struct Measure {
  enum class Kind { kProbability, kMean, kTheory, kInvasionRate, kMeanTime };
  Kind kind;
  std::size_t index;  ///< Among the conditions, series, theory's quantities or populations.
  std::string name;

  /// Whether it is a rate whose sign divides growth from decay.
  bool is_rate() const;
  /// Whether it is read at t_end, rather than being of the whole run.
  bool is_final() const { return kind == Kind::kProbability || kind == Kind::kMean; }
  std::string label() const;
};

/// A measure's value at one point, with its 95% interval. NaN marks what is missing.
struct Reading {
  double value = std::numeric_limits<double>::quiet_NaN();
  double low = value;
  double high = value;
};

/// What a report needs of a scan, gathered point by point in memory that does not grow with it.
/// The two longest axes span a plane, and a few values of the others each give a slice.
class ScanSummary {
 public:
  /// A measure's least or greatest reading over all points, whether they are drawn or not.
  struct Extreme {
    Reading reading;
    std::vector<double> coordinates;  ///< Empty if no point has a value.
  };
  struct Range {
    Extreme least;
    Extreme greatest;
  };

  ScanSummary(const Grid& grid, std::vector<Measure> measures);

  /// `theory` holds the quantities that the measures' indices refer to, if the point has them.
  void add(const ScanPoint& point, std::span<const double> theory = {});

  const std::vector<Measure>& measures() const { return measures_; }
  /// The values that are drawn, rising. With one axis to draw, `y` has no name and one value.
  const Axis& x() const { return x_; }
  const Axis& y() const { return y_; }
  bool is_plane() const { return !y_.name.empty(); }
  const std::vector<Overrides>& slices() const { return slices_; }
  bool leaves_out_points() const { return leaves_out_points_; }

  /// One part of a measure's readings in a slice, along x first.
  std::vector<double> sheet(std::size_t measure, std::size_t slice,
                            double Reading::* part = &Reading::value) const;
  const Range& range(std::size_t measure) const { return ranges_[measure]; }

  /// The parameters and initial values that all valid points share; NaN for those that differ.
  const Values& common_values() const { return common_; }
  /// The provenance of the first point that was simulated.
  const std::optional<Provenance>& run() const { return run_; }

 private:
  std::size_t sheet_size() const { return x_.values.size() * y_.values.size(); }
  /// A point's index among a measure's readings, if the point is drawn.
  std::optional<std::size_t> cell_of(std::span<const double> coordinates) const;
  void note_values(const Values& values);

  std::vector<std::string> axis_names_;
  std::vector<Measure> measures_;
  Axis x_;
  Axis y_{"", {0}};
  std::vector<Overrides> slices_;
  bool leaves_out_points_ = false;
  std::vector<std::vector<Reading>> readings_;  ///< [measure][cell]
  std::vector<Range> ranges_;
  Values common_;
  std::optional<Provenance> run_;
};

}  // namespace shoal::report

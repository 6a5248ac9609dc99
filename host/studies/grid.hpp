#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "host/model/values.hpp"

namespace shoal {

struct Axis {
  std::string name;  ///< Of a parameter, or of a state for its initial value.
  std::vector<double> values;
};

/// Reads LO:HI:N, LO:HI:N:log or a list with commas.
std::vector<double> parse_axis_values(const Place& place);

/// All combinations of some axes' values; the last axis changes fastest.
class Grid {
 public:
  /// Refuses unknown or repeated names, those that are also `fixed`, and too many points.
  Grid(const Model& model, std::vector<Axis> axes, const Overrides& fixed = {});

  const std::vector<Axis>& axes() const { return axes_; }
  std::vector<std::string> names() const;
  std::uint64_t size() const { return size_; }

  std::vector<double> coordinates(std::uint64_t point) const;
  Overrides overrides(std::uint64_t point) const;

 private:
  std::vector<Axis> axes_;
  std::uint64_t size_ = 1;
};

}  // namespace shoal

#pragma once

#include <span>
#include <vector>

#include "analysis/numerics/regression.hpp"
#include "host/ensemble/compiled_system.hpp"
#include "host/ensemble/splitting/stages.hpp"

namespace shoal {

/// Records the features of plain paths at the end of each stage and at t_end, and fits forecasts of
/// the distance from extinction to them.
class Survey {
 public:
  Survey(CompiledSystem& compiled, const Stages& stages, std::uint32_t condition,
         std::uint32_t paths);

  /// The share of the distance's variance that its value one stage earlier does not explain, as the
  /// median over the stages.
  double forgetting() const;
  /// A score with its forecasts, and no levels yet.
  kernels::Score forecasts(std::size_t stage) const;

 private:
  std::span<const float> distances(std::size_t stage) const {
    return std::span(features_[stage]).first(paths_);
  }
  void fit_outlooks(std::size_t stage, kernels::Score& score) const;
  void fit_dip(std::size_t stage, kernels::Score& score) const;

  std::size_t paths_;
  std::vector<std::vector<float>> features_;  ///< [stage][feature][path]
  std::vector<double> safety_;  ///< Each stage's mean distance, in standard deviations.
};

}  // namespace shoal

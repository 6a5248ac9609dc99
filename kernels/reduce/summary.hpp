#pragma once

#include <cstddef>
#include <vector>

#include "kernels/reduce/statistics.hpp"

namespace shoal::kernels {

/// All that is kept of a set of paths at one saved time.
struct Summary {
  std::vector<Moments> moments;      ///< For each series.
  std::vector<Moments> conditional;  ///< See SaveRows::conditional_moments.
  std::vector<CoMoment> comoments;   ///< By pair_index.
  std::vector<Census> censuses;      ///< For each condition.
  Health health;

  /// Merges in the summary of the paths that follow these.
  void append(const Summary& next) {
    const auto merge_each = [](auto& own, const auto& other) {
      for (std::size_t i = 0; i < own.size(); ++i) own[i] = merge(own[i], other[i]);
    };
    merge_each(moments, next.moments);
    merge_each(conditional, next.conditional);
    merge_each(comoments, next.comoments);
    merge_each(censuses, next.censuses);
    health = merge(health, next.health);
  }
};

}  // namespace shoal::kernels

#pragma once

#include <string>

#include "host/expression/work_limit.hpp"
#include "host/model/limits.hpp"
#include "host/model/place.hpp"

namespace shoal {

/// The limit on one stage of symbolic work on a model's formulas, such as reading them.
[[nodiscard]] inline WorkLimit limit_effort(const std::string& file,
                                            std::int64_t work = limits::kSymbolicWork) {
  return {work, limits::kRewrittenDepth, [file] {
            Place{file}.refuse(
                "working out this model would pass the limit on effort",
                "Use fewer states, noises, terms or data, or less deeply nested definitions.");
          }};
}

}  // namespace shoal

#pragma once

#include <string>

#include "host/expression/work_limit.hpp"
#include "host/model/limits.hpp"
#include "host/model/place.hpp"

namespace shoal {

/// The limit on one stage of working out a model's formulas, such as reading them.
[[nodiscard]] inline WorkLimit limit_effort(const std::string& file) {
  return {limits::kSymbolicWork, limits::kRewrittenDepth, [file] {
            Place{file}.refuse(
                "with its definitions written out, the model is past the limit on algebra",
                "Use fewer states, noises or terms, or less deeply nested definitions.");
          }};
}

}  // namespace shoal

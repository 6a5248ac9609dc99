#pragma once

#include <cstdint>

#include "host/ensemble/experiment.hpp"
#include "host/ensemble/result.hpp"
#include "host/report/report.hpp"

namespace shoal::report {

/// A run should keep this many sample paths for its figures. They are drawn with fewer, or none.
inline constexpr std::uint64_t kPathsForFigures = 32;

Report run_page(const Model& model, const Experiment& experiment, const Result& result);

}  // namespace shoal::report

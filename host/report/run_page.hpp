#pragma once

#include <cstdint>

#include "host/ensemble/experiment.hpp"
#include "host/ensemble/result.hpp"
#include "host/report/report.hpp"

namespace shoal::report {

/// The number of sample paths that a run should keep for its figures. Fewer, or none, also work.
inline constexpr std::uint64_t kPathsForFigures = 32;

Report run_page(const Model& model, const Experiment& experiment, const Result& result);

}  // namespace shoal::report

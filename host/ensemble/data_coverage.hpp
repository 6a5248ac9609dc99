#pragma once

#include <vector>

#include "host/ensemble/schedule.hpp"

namespace shoal {

/// The data that a run reads at all times, rather than at scheduled impulses alone.
std::vector<const Data*> data_read_throughout(const Model& model);

/// Refuses data that do not reach the times at which the schedule reads them.
void check_data_cover(const Model& model, const Timeline& timeline, const Schedule& schedule);

}  // namespace shoal

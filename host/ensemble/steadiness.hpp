#pragma once

#include <optional>
#include <vector>

#include "host/ensemble/experiment.hpp"

// What must hold of a model before its past says anything of the time after a run.

namespace shoal {

/// The model's period, or 0 if it is steady, provided that it and the condition go on for ever as
/// they do from that time on. Nothing if they have a trend, or a change is still to come.
std::optional<double> lasting_period(const Model& model, const Experiment& experiment,
                                     const Expr& condition, double from);

/// The states and coloured noises that act on a condition, directly or through each other.
struct Influences {
  std::vector<std::size_t> states;
  std::vector<std::size_t> noises;
};

Influences influences_on(const Model& model, const Expr& condition);

/// Whether paths stay different for over a tenth of the run because of an uncertain parameter or a
/// slow noise among those.
bool has_long_memory(const Model& model, const Experiment& experiment, const Influences& causes);

}  // namespace shoal

#pragma once

#include "host/model/values.hpp"

namespace shoal {

/// The homogeneous linearised model, whose moments `shoal analyze` predicts. Its states keep their
/// names but are variables: the deviations from the equilibrium at which every population is
/// present. The overrides are built in. Throws an InputError if there is no such equilibrium.
Model linearized(const Model& model, const Overrides& overrides = {});

}  // namespace shoal

#pragma once

#include "host/system/translator.hpp"

namespace shoal {

/// Gives a system, whose equations are translated, its start, impulses and trigger barriers.
void add_firings(const Model& model, Translator& translate, System& system);

}  // namespace shoal

#pragma once

#include "host/system/translator.hpp"

namespace shoal {

/// Adds the start, impulses and trigger barriers to a system whose equations are translated.
void add_firings(const Model& model, Translator& translate, System& system);

}  // namespace shoal

#pragma once

#include "host/studies/validation/validation.hpp"

namespace shoal {

/// Runs a model, possibly altered, on the reference with the same paths each time.
using ReferenceRun = std::function<Result(const Model&)>;

/// `found` must hold all its paths as samples.
PathsCheck compare_paths(const Model& model, const Result& found,
                         const ReferenceRun& run_reference);

/// Recomputes a result's statistics from its samples, which must be all its paths. Returns what is
/// wrong, if anything.
std::string find_reduction_error(const Result& result);

/// The results must come from different seeds and hold all their paths, equally many, as samples.
EnsemblesCheck compare_ensembles(const Result& found, const Result& reference,
                                 const PathsCheck& paths);

}  // namespace shoal

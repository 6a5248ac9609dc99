#pragma once

#include <nlohmann/json.hpp>

#include <string>

#include "host/ensemble/result.hpp"
#include "host/output/document.hpp"
#include "host/sharing/shared_timing.hpp"

// The parts that several JSON documents share. Only output/ includes this.

namespace shoal {

/// The version of the JSON documents. Fields may be added without changing it.
inline constexpr int kJsonFormat = 1;

Json named_values_json(const NamedValues& values);
Json model_json(const Model& model);
Json engine_json(const Provenance& run);
/// How an ensemble was set up, apart from its engine and its parameters.
Json settings_json(const Provenance& run);
/// All of the above.
Json provenance_json(const Model& model, const Provenance& run);
/// Adds the fields from "time" to "warnings".
void add_estimates(const Result& result, Json& document);
/// The status of the bias, and why it was not estimated if it was not.
Json bias_status_json(const Bias& bias);
void add_shared_timing(const sharing::SharedTiming& shared, Json& timing);

/// One line, with null for numbers that are not finite.
std::string to_text(const Json& document);

}  // namespace shoal

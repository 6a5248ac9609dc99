#pragma once

#include <nlohmann/json.hpp>

#include <string>

#include "host/ensemble/result.hpp"

namespace shoal {

using Json = nlohmann::ordered_json;

/// The version of the JSON documents. Fields may be added without changing it.
inline constexpr int kJsonFormat = 1;

/// The document of `shoal run --json`.
Json run_document(const Model& model, const Result& result);

// Its parts, for other documents.
Json named_values_json(const NamedValues& values);
Json model_json(const Model& model);
Json engine_json(const Provenance& run);
/// How an ensemble was set up, apart from its engine and its parameters.
Json settings_json(const Provenance& run);
/// All of the above.
Json provenance_json(const Model& model, const Provenance& run);
/// Adds the fields from "time" to "warnings".
void add_estimates(const Result& result, Json& document);

/// One line, with null for numbers that are not finite.
std::string to_text(const Json& document);

}  // namespace shoal

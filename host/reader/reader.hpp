#pragma once

#include <filesystem>
#include <string>

#include "host/model/model.hpp"

namespace shoal {

/// Reads and checks a model, or throws an InputError. `file` only names it in messages.
Model parse_model(std::string text, std::string file = "model");

Model load_model(const std::filesystem::path& path);

}  // namespace shoal

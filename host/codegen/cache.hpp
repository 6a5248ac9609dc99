#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "host/codegen/program.hpp"

namespace shoal {

/// Where compiled models are kept; empty if the environment names no place.
std::filesystem::path cache_folder();

/// The result of `compile`, from the cache if it is there. `toolchain` must name everything besides
/// the program that the result depends on. A damaged entry is compiled again, and a cache that
/// cannot be written is not an error.
std::string compile_cached(const Program& program, const std::vector<std::string>& toolchain,
                           const std::function<std::string()>& compile);

}  // namespace shoal

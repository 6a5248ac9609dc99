#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace shoal {

/// The remedy for a line that is not valid TOML, with the mended line where the slip is a common
/// one. `fault` is the byte at which the parser gave up.
std::string advice_on_toml(std::string_view line, std::size_t fault);

}  // namespace shoal

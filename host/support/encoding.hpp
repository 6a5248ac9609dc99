#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace shoal {

/// The texts that a file's bytes may stand for, likeliest first, as UTF-8 with "\n" line ends and
/// no byte-order mark. There is one for Unicode, up to two for the code pages GBK and
/// Windows-1252, which no file marks, and none if the bytes are not text.
std::vector<std::string> decode_text(std::string_view bytes);

}  // namespace shoal

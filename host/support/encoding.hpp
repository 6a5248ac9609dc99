#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace shoal {

/// The texts that a file's bytes may stand for, likeliest first, as UTF-8 with "\n" line ends and
/// no byte-order mark. A Unicode file gives one text, and bytes that are not text give none. Other
/// files give up to two, since nothing marks whether their code page is GBK or Windows-1252.
std::vector<std::string> decode_text(std::string_view bytes);

}  // namespace shoal

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "host/model/values.hpp"
#include "host/reader/data/data_file.hpp"
#include "host/reader/reader.hpp"
#include "host/support/errors.hpp"
#include "host/support/unicode.hpp"
#include "host/system/system.hpp"

// libFuzzer's entry point. Whatever a file holds, it is either read or refused in a short message
// of valid text.

namespace shoal {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

void read_as_model(const std::string& bytes) {
  const Model model = parse_model(bytes);
  require(is_utf8(model.text));
  resolve_values(model, {});
  make_system(model, model.run.scheme.value_or(Scheme::kHeun));
}

void read_as_data(const std::string& bytes) {
  const std::array names{Place{.text = "year"}, Place{.text = "mm"}};
  for (const auto& [values, lines] : parse_columns(bytes, "data", names)) {
    require(!values.empty() && values.size() == lines.size() && std::ranges::is_sorted(lines));
    require(std::ranges::all_of(values, [](double value) { return std::isfinite(value); }));
  }
}

void read_or_refuse(void (*read)(const std::string&), const std::string& bytes) {
  constexpr std::size_t kLongestMessage = 2000;
  try {
    read(bytes);
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    require(is_utf8(message) && message.size() < kLongestMessage);
  }
}

}  // namespace

/// Stands in for the disk, so that no made-up path is opened.
std::vector<DataColumn> read_columns(const Place& /*file*/, const std::filesystem::path& /*folder*/,
                                     std::span<const Place> columns) {
  return parse_columns("year,mm\n0,1\n0.5,3\n100,2\n", "data", columns);
}

}  // namespace shoal

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  shoal::read_or_refuse(shoal::read_as_model, bytes);
  shoal::read_or_refuse(shoal::read_as_data, bytes);
  return 0;
}

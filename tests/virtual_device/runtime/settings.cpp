#include "tests/virtual_device/runtime/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <memory>
#include <string_view>

#include "tests/virtual_device/limits.hpp"
#include "tests/virtual_device/violation.hpp"

namespace shoal::virtual_device {
namespace {

constexpr const char* kFaultVariable = "SHOAL_VIRTUAL_FAULT";

std::string_view read_text(const char* variable) {
  const char* value = std::getenv(variable);
  return value ? value : "";
}

template <typename T>
T parse_number(const char* variable, std::string_view text, T least) {
  T number = 0;
  const char* const last = std::to_address(text.end());
  const auto [end, error] = std::from_chars(std::to_address(text.begin()), last, number);
  if (error != std::errc{} || end != last || number < least) {
    violation(fmt::format("{}: '{}' is not a whole number of at least {}", variable, text, least));
  }
  return number;
}

template <typename T>
T read_number(const char* variable, T fallback, T least = 0) {
  const std::string_view text = read_text(variable);
  return text.empty() ? fallback : parse_number(variable, text, least);
}

Fault parse_fault(std::string_view text) {
  if (text.empty()) return Fault::kNone;
  if (text == "no_driver") return Fault::kNoDriver;
  if (text == "no_device") return Fault::kNoDevice;
  if (text == "old_driver") return Fault::kOldDriver;
  if (text == "old_ptx") return Fault::kOldPtx;
  if (text == "old_device") return Fault::kOldDevice;
  if (text.starts_with("launch:")) return Fault::kLaunch;
  violation(fmt::format(
      "{}: '{}' is none of no_driver, no_device, old_driver, old_ptx, old_device and launch:N",
      kFaultVariable, text));
}

}  // namespace

Settings Settings::from_environment() {
  Settings settings;
  const std::string_view fault = read_text(kFaultVariable);
  settings.fault = parse_fault(fault);
  if (settings.fault == Fault::kLaunch) {
    settings.failing_launch =
        parse_number<std::uint64_t>(kFaultVariable, fault.substr(fault.find(':') + 1), 1);
  }
  settings.grantable_bytes =
      std::min(read_number("SHOAL_VIRTUAL_MEMORY", kGlobalMemoryBytes), kGlobalMemoryBytes);
  settings.seed = read_number<std::uint64_t>("SHOAL_VIRTUAL_SEED", 0);
  settings.device_count = read_number("SHOAL_VIRTUAL_DEVICES", 1);
  return settings;
}

}  // namespace shoal::virtual_device

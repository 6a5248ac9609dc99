#pragma once

#include <cstdio>
#include <cstdlib>
#include <string>

namespace shoal::virtual_device {

// Aborts, because an error code or an exception could be swallowed by the code under test.
[[noreturn]] inline void violation(const std::string& message) {
  std::fprintf(stderr, "virtual device: %s\n", message.c_str());
  std::abort();
}

}  // namespace shoal::virtual_device

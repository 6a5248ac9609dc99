#pragma once

#include <cstdint>
#include <string>

#include "host/model/choices.hpp"

namespace shoal {

struct SelfTest {
  enum class Outcome { kPassed, kFailed, kUnavailable };
  Outcome outcome = Outcome::kUnavailable;
  std::string detail;
};

constexpr auto names_of(SelfTest::Outcome /*family*/) {
  return std::array{"passed", "failed", "unavailable"};
}

/// Simulates a model with known answers for about a second, besides compiling it.
SelfTest self_test(BackendChoice backend);

}  // namespace shoal

#pragma once

#include <string>
#include <utility>
#include <vector>

#include "host/studies/validation/self_test.hpp"

namespace shoal {

/// What a machine has, in words, and whether each backend works on it.
struct Diagnosis {
  std::string compiler;
  std::string vectors;
  std::size_t cores = 0;
  std::string toolkit;
  std::string driver;
  std::string devices;
  std::string cache;
  /// In the order in which a run tries the backends.
  std::vector<std::pair<BackendChoice, SelfTest>> self_tests;

  /// The first backend that is available.
  BackendChoice chosen_backend() const;
  bool is_healthy() const;
};

Diagnosis diagnose_machine();

}  // namespace shoal

#pragma once

#include <stdexcept>

namespace shoal {

/// A bad model or option. The message names the cause and a remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A run that could not be completed.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A backend that cannot work on this machine; another one may.
class BackendUnavailable : public RunError {
 public:
  using RunError::RunError;
};

/// The user asked to stop.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

}  // namespace shoal

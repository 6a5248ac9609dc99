#pragma once

#include <memory>
#include <stdexcept>

#include "host/support/message.hpp"

namespace shoal {

/// An error whose text may name options. what() spells them as flags.
class Error : public std::runtime_error {
 public:
  explicit Error(const Message& message)
      : std::runtime_error(message.with_flags()), message_(std::make_shared<Message>(message)) {}

  const Message& message() const { return *message_; }

 private:
  /// Shared, because copying an exception must not throw.
  std::shared_ptr<const Message> message_;
};

/// A bad model or option. The message names the cause and a remedy.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A run that could not be completed.
class RunError : public Error {
 public:
  using Error::Error;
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

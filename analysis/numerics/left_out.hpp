#pragma once

#include <optional>
#include <stdexcept>
#include <string>

namespace shoal::theory {

/// A piece of theory that does not apply to a model, or is too large to work out. The message
/// completes "left out, because ...".
class LeftOut : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Something prepared from a model, or the reason why it could not be, kept until it is needed.
template <class T>
class Prepared {
 public:
  template <class... Arguments>
  explicit Prepared(const Arguments&... arguments) {
    try {
      value_.emplace(arguments...);
    } catch (const LeftOut& reason) {
      reason_ = reason.what();
    }
  }

  explicit operator bool() const { return value_.has_value(); }
  const std::string& reason() const { return reason_; }

  /// Throws the reason again if there is no value.
  T& get() {
    if (!value_) throw LeftOut(reason_);
    return *value_;
  }

 private:
  std::optional<T> value_;
  std::string reason_;
};

}  // namespace shoal::theory

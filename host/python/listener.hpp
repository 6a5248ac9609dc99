#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <exception>
#include <string_view>

#include "host/api/shoal.hpp"

namespace shoal::python {

/// A file's name, and so a message, need not be valid UTF-8.
inline nanobind::object decoded(std::string_view text) {
  return nanobind::steal(
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace"));
}

/// Runs one call without the GIL. It takes the GIL back now and then, to run signal handlers and to
/// tell a Python object of progress and notes. An exception from those stops the call.
class Listener {
 public:
  explicit Listener(nanobind::handle target) : target_(target) {}

  template <class Call>
  api::Result follow(api::Options options, const Call& call) {
    options.on_progress = [this](double share) { share_ = share; };
    options.on_note = [this](const std::string& text) {
      in_python([&] { target_.attr("note")(decoded(text)); });
    };
    options.should_stop = [this] { return poll(); };
    try {
      api::Result result = [&] {
        const nanobind::gil_scoped_release released;
        return call(options);
      }();
      if (raised_) std::rethrow_exception(raised_);
      for (const std::string& text : result.warnings()) target_.attr("warn")(decoded(text));
      return result;
    } catch (const api::Error&) {
      if (raised_) std::rethrow_exception(raised_);
      throw;
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  /// Waiting for the GIL costs up to 5 ms while another thread is busy.
  static constexpr std::chrono::milliseconds kBetweenPolls{100};

  bool poll() {
    if (Clock::now() >= next_poll_) {
      in_python([&] {
        if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
        target_.attr("progress")(share_);
      });
      next_poll_ = Clock::now() + kBetweenPolls;
    }
    return raised_ != nullptr;
  }

  /// The exception is kept for later, since the library cleans up only after its own.
  template <class Action>
  void in_python(const Action& action) {
    if (raised_) return;
    const nanobind::gil_scoped_acquire held;
    try {
      action();
    } catch (const nanobind::python_error&) {
      raised_ = std::current_exception();
    }
  }

  nanobind::handle target_;
  double share_ = 0;
  Clock::time_point next_poll_;
  std::exception_ptr raised_;
};

}  // namespace shoal::python

#pragma once

#include <functional>
#include <list>
#include <mutex>

namespace shoal {

/// Removes something that would outlive the process, such as a temporary file or a child process.
/// The action runs on destruction, or from abandon_process(), after which no destructor runs.
class Cleanup {
 public:
  /// The action must not throw, and may be called on any thread.
  explicit Cleanup(std::function<void()> action);
  Cleanup(const Cleanup&) = delete;
  Cleanup& operator=(const Cleanup&) = delete;
  ~Cleanup();

 private:
  std::list<std::function<void()>>::iterator action_;
};

/// abandon_process() waits while this lock is held. Use it for brief steps that must not be split.
[[nodiscard]] std::unique_lock<std::recursive_mutex> postpone_abandoning();

/// Runs the pending cleanups, newest first, and ends the process whatever its threads are doing.
[[noreturn]] void abandon_process(int exit_code);

}  // namespace shoal

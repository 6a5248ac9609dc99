#pragma once

#include <functional>
#include <list>
#include <mutex>

namespace shoal {

/// Removes something from outside the process, such as a temporary file or a child. It does so when
/// it is destroyed, or when the process is abandoned and no destructor will run.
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

/// The process is not abandoned while this lock lives. It is for brief steps that belong together.
[[nodiscard]] std::unique_lock<std::recursive_mutex> postpone_abandoning();

/// Runs the pending cleanups, newest first, and ends the process whatever its threads are doing.
[[noreturn]] void abandon_process(int exit_code);

}  // namespace shoal

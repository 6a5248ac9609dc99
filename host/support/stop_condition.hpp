#pragma once

#include <functional>

namespace shoal {

/// While it lives, check_interrupt() on this thread also throws if the condition holds. Unlike
/// request_interrupt(), it stops one call among several, and leaves nothing behind for the next.
class StopCondition {
 public:
  /// An empty function never holds.
  explicit StopCondition(std::function<bool()> holds);
  StopCondition(const StopCondition&) = delete;
  StopCondition& operator=(const StopCondition&) = delete;
  ~StopCondition();

 private:
  std::function<bool()> holds_;
  const std::function<bool()>* outer_;
};

}  // namespace shoal

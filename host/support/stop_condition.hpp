#pragma once

#include <functional>

namespace shoal {

/// While an instance exists, check_interrupt() on this thread also throws if the condition holds.
/// Unlike request_interrupt(), it stops only one of several concurrent calls, and leaves no request
/// pending for the next call.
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

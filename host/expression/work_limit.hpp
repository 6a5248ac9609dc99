#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

namespace shoal {

/// Bounds the symbolic work of this thread while the object exists. Even a short model can need
/// unbounded work, since rewriting multiplies terms. Work is counted rather than timed, so every
/// machine refuses the same models.
class WorkLimit {
 public:
  // The costs of operations on the graph, roughly in proportion to their time and memory.
  static constexpr std::int64_t kVisit = 1;
  static constexpr std::int64_t kLookUp = 8;
  static constexpr std::int64_t kNewNode = 80;

  /// `refuse` must throw. An inner limit replaces an outer one while it lives.
  WorkLimit(std::int64_t work, std::size_t depth, std::function<void()> refuse);
  WorkLimit(const WorkLimit&) = delete;
  WorkLimit& operator=(const WorkLimit&) = delete;
  ~WorkLimit();

  /// Charges the limit in force, if there is one, for work on an expression of that depth.
  static void spend(std::int64_t work, std::size_t depth = 0);

 private:
  std::int64_t work_left_;
  std::size_t depth_;
  std::function<void()> refuse_;
  WorkLimit* outer_;
};

}  // namespace shoal

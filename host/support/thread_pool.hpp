#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace shoal {

/// A fixed number of threads, the caller among them.
class ThreadPool {
 public:
  /// 0 takes every core that this process may use.
  explicit ThreadPool(unsigned threads);
  ~ThreadPool();

  unsigned count() const { return count_; }

  /// Runs task(0) to task(tasks - 1) in any order. If tasks throw, one exception is rethrown.
  void for_each(std::size_t tasks, const std::function<void(std::size_t)>& task) const;

 private:
  struct Pool;
  unsigned count_;
  std::unique_ptr<Pool> pool_;
};

}  // namespace shoal

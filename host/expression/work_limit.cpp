#include "host/expression/work_limit.hpp"

#include <utility>

namespace shoal {
namespace {

thread_local WorkLimit* in_force = nullptr;

}  // namespace

WorkLimit::WorkLimit(std::int64_t work, std::size_t depth, std::function<void()> refuse)
    : work_left_(work),
      depth_(depth),
      refuse_(std::move(refuse)),
      outer_(std::exchange(in_force, this)) {}

WorkLimit::~WorkLimit() { in_force = outer_; }

void WorkLimit::spend(std::int64_t work, std::size_t depth) {
  WorkLimit* const limit = in_force;
  if (!limit) return;
  limit->work_left_ -= work;
  if (limit->work_left_ < 0 || depth > limit->depth_) limit->refuse_();
}

}  // namespace shoal

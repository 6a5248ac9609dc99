#include "host/support/interrupt.hpp"

#include <atomic>
#include <utility>

#include "host/support/errors.hpp"
#include "host/support/stop_condition.hpp"

namespace shoal {
namespace {

std::atomic<bool> requested = false;
thread_local const std::function<bool()>* stop_condition = nullptr;

}  // namespace

void request_interrupt() noexcept { requested = true; }

void check_interrupt() {
  if (requested.exchange(false)) throw Interrupted();
  if (stop_condition && *stop_condition && (*stop_condition)()) throw Interrupted();
}

StopCondition::StopCondition(std::function<bool()> holds)
    : holds_(std::move(holds)), outer_(std::exchange(stop_condition, &holds_)) {}

StopCondition::~StopCondition() { stop_condition = outer_; }

}  // namespace shoal

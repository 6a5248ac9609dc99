#include "host/support/interrupt.hpp"

#include <atomic>

#include "host/support/errors.hpp"

namespace shoal {
namespace {

std::atomic<bool> requested = false;

}  // namespace

void request_interrupt() noexcept { requested = true; }

void check_interrupt() {
  if (requested.exchange(false)) throw Interrupted();
}

}  // namespace shoal

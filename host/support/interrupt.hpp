#pragma once

namespace shoal {

/// Asks running work to stop. Safe in a signal handler.
void request_interrupt() noexcept;

/// Throws Interrupted, once, if a stop was asked for. Long work calls it several times a second.
void check_interrupt();

}  // namespace shoal

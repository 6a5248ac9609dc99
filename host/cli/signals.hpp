#pragma once

namespace shoal::cli {

/// Makes Ctrl-C and SIGTERM end the program within a second. Work gets the first half of it to stop
/// by itself. After that, as inside a long kernel or a blocked read, the process is abandoned.
void stop_on_signals();

}  // namespace shoal::cli

#pragma once

namespace shoal::cli {

/// Makes Ctrl-C, SIGTERM and SIGHUP end the program within a second. Work gets the first half of it
/// to stop by itself. After that, as inside a long kernel or a blocked read, the process is
/// abandoned. A `patient` one waits much longer, as a rank must while its leader saves a
/// checkpoint.
void stop_on_signals(bool patient);

/// Prints that the command was interrupted, unless that has been said.
void say_interrupted();

}  // namespace shoal::cli

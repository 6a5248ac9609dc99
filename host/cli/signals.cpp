#include "host/cli/signals.hpp"

#include <semaphore.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <thread>

#include "host/cli/command.hpp"
#include "host/support/cleanup.hpp"
#include "host/support/interrupt.hpp"

namespace shoal::cli {
namespace {

constexpr std::chrono::milliseconds kGrace{400};

// Unlike std::binary_semaphore, this may be posted from a signal handler.
sem_t signalled;

void on_signal(int /*signal*/) {
  request_interrupt();
  sem_post(&signalled);
}

void watch() {
  while (sem_wait(&signalled) != 0) {
  }
  std::this_thread::sleep_for(kGrace);
  // A terminal may show a progress bar on this line.
  std::fputs(isatty(STDERR_FILENO) != 0 ? "\r\033[Kerror: interrupted\n" : "error: interrupted\n",
             stderr);
  abandon_process(kInterrupted);
}

}  // namespace

void stop_on_signals() {
  sem_init(&signalled, 0, 0);
  std::thread(watch).detach();
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, on_signal);
}

}  // namespace shoal::cli

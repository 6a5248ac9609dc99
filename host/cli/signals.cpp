#include "host/cli/signals.hpp"

#include <semaphore.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <mutex>
#include <thread>

#include "host/cli/command.hpp"
#include "host/support/cleanup.hpp"
#include "host/support/interrupt.hpp"

namespace shoal::cli {
namespace {

constexpr std::chrono::milliseconds kGrace{400};
constexpr std::chrono::milliseconds kGraceOfAFollower{30'000};

// Unlike std::binary_semaphore, this may be posted from a signal handler.
sem_t signalled;

void on_signal(int /*signal*/) {
  request_interrupt();
  sem_post(&signalled);
}

void watch(bool patient) {
  while (sem_wait(&signalled) != 0) {
  }
  std::this_thread::sleep_for(patient ? kGraceOfAFollower : kGrace);
  if (!patient) say_interrupted();
  abandon_process(kInterrupted);
}

}  // namespace

void stop_on_signals(bool patient) {
  sem_init(&signalled, 0, 0);
  std::thread(watch, patient).detach();
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, on_signal);
  // Under nohup it stays ignored.
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) std::signal(SIGHUP, on_signal);
  // A quota on file sizes should fail a write, as a full disk does, and not end the process.
  std::signal(SIGXFSZ, SIG_IGN);
}

void say_interrupted() {
  static std::once_flag once;
  // A terminal may show a progress bar on this line.
  std::call_once(once, [] {
    std::fputs(isatty(STDERR_FILENO) != 0 ? "\r\033[Kerror: interrupted\n" : "error: interrupted\n",
               stderr);
  });
}

}  // namespace shoal::cli

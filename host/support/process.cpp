#include "host/support/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <system_error>
#include <thread>

#include "host/support/cleanup.hpp"
#include "host/support/interrupt.hpp"
#include "host/support/stopwatch.hpp"

namespace shoal {
namespace {

/// The child leads a process group of its own, so that its subprocesses can be stopped with it.
pid_t spawn(const std::vector<std::string>& arguments, const Descriptor& output) {
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (const std::string& argument : arguments)
    pointers.push_back(const_cast<char*>(argument.c_str()));
  pointers.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, output.number(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output.number(), STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, pointers[0], &actions, &attributes, pointers.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0)
    throw std::system_error(error, std::generic_category(), "cannot start " + arguments[0]);
  return child;
}

std::string read_to_end(const Descriptor& source) {
  constexpr int kPatienceMs = 100;
  std::string text;
  std::array<char, 4096> buffer{};
  while (true) {
    check_interrupt();
    pollfd watched{source.number(), POLLIN, 0};
    if (poll(&watched, 1, kPatienceMs) <= 0) continue;
    const ssize_t count = read(source.number(), buffer.data(), buffer.size());
    if (count == 0 || (count < 0 && errno != EINTR)) return text;
    if (count > 0) text.append(buffer.data(), count);
  }
}

/// A running program, which is stopped with its subprocesses unless it has been waited for.
class Child {
 public:
  Child(const std::vector<std::string>& arguments, const Descriptor& output) {
    const auto lock = postpone_abandoning();
    id_ = spawn(arguments, output);
  }

  int wait() {
    int status = 0;
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    id_ = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }

 private:
  /// Sends SIGTERM before SIGKILL, so that a compiler can remove its own temporary files.
  void stop() const {
    const pid_t id = id_;
    if (id == 0) return;
    kill(-id, SIGTERM);
    const Stopwatch stopwatch;
    while (waitpid(id, nullptr, WNOHANG) == 0 && stopwatch.seconds() < kSecondsToStop)
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    kill(-id, SIGKILL);
    waitpid(id, nullptr, 0);
  }

  static constexpr double kSecondsToStop = 0.2;

  std::atomic<pid_t> id_ = 0;
  Cleanup stop_{[this] { stop(); }};
};

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Completed run_process(const std::vector<std::string>& arguments) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot open a pipe");
  const Descriptor source(ends[0]);
  Child child(arguments, Descriptor(ends[1]));
  std::string output = read_to_end(source);
  return {child.wait(), std::move(output)};
}

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

}  // namespace shoal

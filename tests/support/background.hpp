#pragma once

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <functional>
#include <stdexcept>
#include <thread>

#include "host/support/stopwatch.hpp"
#include "tests/support/program.hpp"

namespace shoal::testing {

/// The built program, running while the test goes on. `prefix` is as in run_shoal.
class Background {
 public:
  explicit Background(const std::vector<std::string>& arguments,
                      const std::vector<std::string>& prefix = {}) {
    std::vector<std::string> command{"sh", "-c", R"(exec "$@" >"$0/out" 2>"$0/err")",
                                     folder_.path(), "env"};
    command.insert(command.end(), prefix.begin(), prefix.end());
    command.emplace_back(SHOAL_PROGRAM);
    command.insert(command.end(), arguments.begin(), arguments.end());
    std::vector<char*> words(command.size() + 1);
    for (std::size_t i = 0; i < command.size(); ++i) words[i] = command[i].data();
    if (posix_spawnp(&id_, "sh", nullptr, nullptr, words.data(), environ) != 0)
      throw std::runtime_error("cannot start sh");
  }
  Background(const Background&) = delete;
  Background& operator=(const Background&) = delete;
  ~Background() {
    if (id_ != 0 && kill(id_, SIGTERM) == 0) waitpid(id_, nullptr, 0);
  }

  void signal(int number) const { kill(id_, number); }

  Outcome wait() {
    int status = 0;
    waitpid(id_, &status, 0);
    id_ = 0;
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
            read_file(folder_.path() / "out"), read_file(folder_.path() / "err")};
  }

 private:
  TemporaryFolder folder_;
  pid_t id_ = 0;
};

/// Throws if the condition does not come true within two minutes.
inline void wait_until(const std::function<bool()>& holds) {
  for (const Stopwatch stopwatch; !holds();
       std::this_thread::sleep_for(std::chrono::milliseconds(1)))
    if (stopwatch.seconds() > 120) throw std::runtime_error("waited in vain");
}

}  // namespace shoal::testing

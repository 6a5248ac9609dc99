#pragma once

#include <string>
#include <vector>

namespace shoal {

struct Completed {
  int status = 0;      ///< The exit code, or 128 plus the signal that ended it.
  std::string output;  ///< Standard output and standard error together.
};

/// Runs a program from the PATH, without a shell. Throws std::system_error if it cannot start.
Completed run_process(const std::vector<std::string>& arguments);

/// An environment variable's value; empty if it is not set.
std::string environment(const char* name);

/// An open file descriptor that closes itself.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  int number() const { return number_; }

 private:
  int number_;
};

}  // namespace shoal

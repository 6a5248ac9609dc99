#pragma once

#include <sys/types.h>

#include <chrono>
#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/sharing/transport.hpp"

namespace shoal::sharing {

/// How long a rank sleeps between two looks for a message. MPI's own waiting would spin on a core
/// that could work.
inline constexpr std::chrono::milliseconds kPollInterval{1};

/// What mpiexec or srun has told this process.
struct Launch {
  std::size_t rank = 0;
  std::size_t size = 1;

  bool follows() const { return size > 1 && rank > 0; }
};
/// The size is 1 if there is no launcher, or if SHOAL_MPI is 0.
Launch launch_from_environment();

/// The processes of one launch. Rank 0 leads: it alone prints and writes, and it gives jobs to the
/// others, which speak only to it.
class Ranks {
 public:
  enum class Kind { kReady, kJob, kReply, kFailed, kInterrupted, kLeft, kEnd };
  struct Message {
    std::size_t from;
    Kind kind;
    std::string content;
  };

  /// Starts MPI.
  explicit Ranks(Launch launch);

  const Transport::Position& position() const { return position_; }
  bool leads() const { return position_.rank == 0; }

  void send(std::size_t to, Kind kind, std::string content = {});
  /// The next kReady, kJob or kReply, if one has come. Throws if another rank or the
  /// launcher has stopped.
  std::optional<Message> receive();
  /// Like receive(), but waits for a message. Returns none once the leader has ended the work.
  std::optional<Message> await();
  bool has_ended() const { return has_ended_; }

  /// Every rank calls this last. A follower's failure is sent to the leader, and ends all ranks.
  void shut_down(const std::exception_ptr& failure);

 private:
  std::optional<Message> next();
  void report(const std::exception_ptr& failure);

  std::unique_ptr<Transport> transport_;
  Transport::Position position_;
  pid_t launcher_;
  std::size_t departures_ = 0;
  bool has_ended_ = false;
};

}  // namespace shoal::sharing

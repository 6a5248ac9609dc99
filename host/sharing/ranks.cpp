#include "host/sharing/ranks.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <thread>

#include "host/support/interrupt.hpp"
#include "host/support/process.hpp"
#include "host/support/shared_library.hpp"

namespace shoal::sharing {
namespace {

constexpr const char* kToRunApart = "To run each process by itself, set SHOAL_MPI=0.";

std::unique_ptr<Transport> start_mpi() {
  const std::filesystem::path path = library_folder() / "libshoal_mpi.so";
  if (!std::filesystem::exists(path))
    throw RunError(fmt::format(
        "several ranks were started, but this copy of Shoal has no MPI support. Build it where MPI "
        "is installed, or add the package shoal-mpi to the Debian package. {}",
        kToRunApart));
  // MPI's plug-ins look for its symbols among the global ones.
  const SharedLibrary module(path, RTLD_GLOBAL | RTLD_NODELETE);
  return std::unique_ptr<Transport>(module.function<Transport*()>("shoal_start_mpi")());
}

std::size_t number_in(const char* variable) {
  return std::strtoul(environment(variable).c_str(), nullptr, 10);
}

}  // namespace

Launch launch_from_environment() {
  if (environment("SHOAL_MPI") == "0") return {};
  for (const auto& [rank, size] :
       {std::pair{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"}, {"PMI_RANK", "PMI_SIZE"}})
    if (number_in(size) > 0) return {number_in(rank), number_in(size)};
  // Slurm comes last, since mpiexec may start its own daemons with srun. Two Slurm cases are no
  // launch: a batch script, which is not a job step, and a terminal from srun, whose step has other
  // tasks that will never join.
  if (const std::size_t tasks = number_in("SLURM_STEP_NUM_TASKS");
      tasks > 0 && isatty(STDIN_FILENO) == 0)
    return {number_in("SLURM_PROCID"), tasks};
  return {};
}

Ranks::Ranks(Launch launch)
    : transport_(start_mpi()), position_(transport_->position()), launcher_(getppid()) {
  if (position_.size != launch.size)
    throw RunError(
        fmt::format("{} ranks were started, but MPI sees {}. Use the launcher of the MPI that "
                    "Shoal was built with; srun may need --mpi=pmix. {}",
                    launch.size, position_.size, kToRunApart));
}

void Ranks::send(std::size_t to, Kind kind, std::string content) {
  content.push_back(static_cast<char>(kind));
  transport_->send(to, std::move(content));
}

std::optional<Ranks::Message> Ranks::next() {
  auto delivery = transport_->receive();
  if (!delivery) return std::nullopt;
  const auto kind = static_cast<Kind>(delivery->bytes.back());
  delivery->bytes.pop_back();
  if (kind == Kind::kFailed || kind == Kind::kInterrupted || kind == Kind::kLeft) ++departures_;
  if (kind == Kind::kEnd) has_ended_ = true;
  return Message{delivery->from, kind, std::move(delivery->bytes)};
}

std::optional<Ranks::Message> Ranks::receive() {
  // A killed launcher sends no signal, and MPI would end the ranks without a save. So a change of
  // parent process counts as an interrupt.
  if (getppid() != launcher_) throw Interrupted();
  std::optional<Message> message = next();
  if (!message) return std::nullopt;
  switch (message->kind) {
    case Kind::kFailed: throw RunError(fmt::format("rank {}: {}", message->from, message->content));
    case Kind::kInterrupted: throw Interrupted();
    case Kind::kLeft:
      throw RunError(
          fmt::format("rank {} was started with another command. {}", message->from, kToRunApart));
    case Kind::kEnd: return std::nullopt;
    default: return message;
  }
}

std::optional<Ranks::Message> Ranks::await() {
  while (!has_ended_) {
    if (auto message = receive()) return message;
    check_interrupt();
    std::this_thread::sleep_for(kPollInterval);
  }
  return std::nullopt;
}

void Ranks::report(const std::exception_ptr& failure) {
  try {
    if (failure) std::rethrow_exception(failure);
    send(0, Kind::kLeft);
  } catch (const Interrupted&) {
    send(0, Kind::kInterrupted);
  } catch (const std::exception& error) {
    send(0, Kind::kFailed, error.what());
  }
}

// Receives all messages still in transit, because MPI cannot finalise before that.
void Ranks::shut_down(const std::exception_ptr& failure) {
  if (leads()) {
    for (std::size_t rank = 1; rank < position_.size; ++rank) send(rank, Kind::kEnd);
  } else {
    report(failure);
  }
  while (leads() ? departures_ + 1 < position_.size : !has_ended_)
    if (!next()) std::this_thread::sleep_for(kPollInterval);
  transport_.reset();
}

}  // namespace shoal::sharing

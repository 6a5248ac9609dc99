#include "host/sharing/worker_pool.hpp"

#include <fmt/format.h>

#include "host/sharing/checkpoint_format.hpp"
#include "host/support/stop_condition.hpp"

namespace shoal::sharing {
namespace {

struct Greeting {
  std::uint64_t format = kFormat;
  Settings settings;
  Profile profile;
};

Profile profile_of(PilotedSimulator& simulator) {
  const Engine::Description engine = simulator.engine().description();
  const std::string hardware =
      engine.backend == BackendChoice::kCuda
          ? engine.hardware
          : fmt::format("{}, threads: {}", engine.hardware, simulator.thread_pool().count());
  return {hardware, simulator.local().points_at_once(1) * kernels::kChunkPaths};
}

}  // namespace

template <>
inline constexpr auto kFields<Profile> = std::tuple{&Profile::hardware, &Profile::batch_paths};
template <>
inline constexpr auto kFields<Greeting> =
    std::tuple{&Greeting::format, &Greeting::settings, &Greeting::profile};

WorkerPool::WorkerPool(PilotedSimulator& simulator, Ranks* ranks, const Settings& settings)
    : ranks_(ranks), local_{&simulator} {
  // Under MPI, each rank takes one device.
  const std::size_t devices = ranks ? 1 : simulator.options().device.among.size();
  for (std::size_t turn = 1; turn < devices; ++turn) {
    RunOptions options = simulator.options();
    options.device.turn = turn;
    on_further_devices_.push_back(std::make_unique<PilotedSimulator>(simulator.model(), options));
    local_.push_back(on_further_devices_.back().get());
  }
  for (PilotedSimulator* one : local_) profiles_.push_back(profile_of(*one));
  threads_.resize(local_.size());
  if (ranks) greet_ranks(settings);
}

void WorkerPool::greet_ranks(const Settings& settings) {
  profiles_.resize(ranks_->position().size);
  for (std::size_t greeted = 1; greeted < size(); ++greeted) {
    const Ranks::Message message = ranks_->await().value();
    const auto greeting = decode<Greeting>(message.content);
    if (greeting.format != kFormat) throw Malformed();
    if (const auto problem = difference(greeting.settings, settings))
      throw InputError(
          fmt::format("rank {} is not running what rank 0 is: {}. Give all the same files and "
                      "arguments, or set SHOAL_MPI=0 to run each by itself.",
                      message.from, *problem));
    profiles_[message.from] = greeting.profile;
  }
}

void WorkerPool::start(std::size_t worker, Job job) {
  if (worker < local_.size()) {
    threads_[worker] = std::jthread([this, worker, own = std::move(job)](
                                        const std::stop_token& stop) { work(worker, own, stop); });
  } else {
    std::string bytes = encode(job);
    message_bytes_ += bytes.size();
    ranks_->send(worker, Ranks::Kind::kJob, std::move(bytes));
  }
}

void WorkerPool::work(std::size_t worker, const Job& job, const std::stop_token& stop) {
  try {
    const StopCondition condition([&] { return stop.stop_requested(); });
    Reply reply = perform(*local_[worker], job, [&](double share) {
      if (worker == 0) share_done_ = share;
    });
    const std::scoped_lock lock(mutex_);
    finished_.push_back({worker, std::move(reply)});
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    failure_ = std::current_exception();
  }
  has_news_.notify_one();
}

std::optional<WorkerPool::Finished> WorkerPool::collect() {
  constexpr std::chrono::milliseconds kBetweenLooksForInterrupts{20};
  if (const auto message = ranks_ ? ranks_->receive() : std::nullopt) {
    message_bytes_ += message->content.size();
    return Finished{message->from, decode<Reply>(message->content)};
  }
  std::unique_lock lock(mutex_);
  if (!has_news_.wait_for(lock, ranks_ ? kPollInterval : kBetweenLooksForInterrupts,
                          [&] { return failure_ || !finished_.empty(); }))
    return std::nullopt;
  if (failure_) {
    try {
      std::rethrow_exception(failure_);
    } catch (const OutOfMemory& error) {
      // A caller may catch OutOfMemory and carry on, which is unsafe while other ranks are still at
      // their jobs. So under MPI it becomes a plain RunError.
      if (ranks_) throw RunError(error.message());
      throw;
    }
  }
  Finished finished = std::move(finished_.front());
  finished_.pop_front();
  if (finished.worker == 0) share_done_ = 0;
  return finished;
}

void WorkerPool::halt() {
  for (std::jthread& thread : threads_) thread.request_stop();
  for (std::jthread& thread : threads_) thread = {};
  finished_.clear();
  failure_ = nullptr;
}

void serve(PilotedSimulator& simulator, Ranks& ranks, const Settings& settings) {
  // This discards any message received. No job is lost, since none is sent to a busy rank.
  const auto is_called_off = [&] { return !ranks.receive() && ranks.has_ended(); };
  const auto stoppable = [&](const auto& work) {
    const StopCondition condition(is_called_off);
    return encode(work());
  };
  ranks.send(0, Ranks::Kind::kReady, stoppable([&] {
               return Greeting{.settings = settings, .profile = profile_of(simulator)};
             }));
  while (const auto message = ranks.await())
    ranks.send(0, Ranks::Kind::kReply,
               stoppable([&] { return perform(simulator, decode<Job>(message->content)); }));
}

}  // namespace shoal::sharing

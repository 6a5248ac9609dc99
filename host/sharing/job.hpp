#pragma once

#include <string>
#include <vector>

#include "host/ensemble/piloted_simulator.hpp"
#include "host/sharing/bytes.hpp"

namespace shoal::sharing {

/// The kinds of work of an Executor. Their units are chunks, whole comparisons, and repeats.
enum class Task { kTally, kCompare, kSplit };
inline constexpr std::size_t kTasks = 3;

/// All that another PilotedSimulator of the same model and options needs to replan an experiment.
struct Ticket {
  Overrides overrides;
  double dt = 0;
  std::uint64_t paths = 0;
  bool final_only = false;
  Method method;
  bool keeps_format_1_steps = false;
  std::string edges;  ///< The sketches' edges, for chunks after the calibration sample.
};

/// One range of units, to be done for each of one or more experiments.
struct Job {
  Task task = Task::kTally;
  Range units;
  std::vector<Ticket> tickets;
};

struct Reply {
  std::string fingerprint;
  /// For each ticket: a TallyPart, or a list of encoded units.
  std::vector<std::string> answers;
};

template <>
inline constexpr auto kFields<Range> = std::tuple{&Range::first, &Range::end};
template <>
inline constexpr auto kFields<Method> = std::tuple{&Method::scheme, &Method::precision};
template <>
inline constexpr auto kFields<Ticket> =
    std::tuple{&Ticket::overrides,  &Ticket::dt,     &Ticket::paths,
               &Ticket::final_only, &Ticket::method, &Ticket::keeps_format_1_steps,
               &Ticket::edges};
template <>
inline constexpr auto kFields<Job> = std::tuple{&Job::task, &Job::units, &Job::tickets};
template <>
inline constexpr auto kFields<Reply> = std::tuple{&Reply::fingerprint, &Reply::answers};

Reply perform(PilotedSimulator& simulator, const Job& job, const Progress& progress = {});

/// The simulator's fingerprint: all that the bits of its results depend on, besides the settings.
std::string fingerprint_of(PilotedSimulator& simulator);

}  // namespace shoal::sharing

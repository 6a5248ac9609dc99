#include "host/sharing/job.hpp"

#include <fmt/format.h>

#include "host/sharing/records.hpp"
#include "host/support/version.hpp"

namespace shoal::sharing {
namespace {

std::vector<Experiment> plan_all(const PilotedSimulator& simulator,
                                 const std::vector<Ticket>& tickets) {
  std::vector<Experiment> experiments(tickets.size());
  simulator.thread_pool().for_each(tickets.size(), [&](std::size_t i) {
    RunOptions options = simulator.options();
    options.set = tickets[i].overrides;
    options.dt = tickets[i].dt;
    options.paths = tickets[i].paths;
    options.final_only = tickets[i].final_only;
    options.keep = 0;
    options.scheme = tickets[i].method.scheme;
    options.precision = tickets[i].method.precision;
    Experiment& planned = experiments[i] =
        plan_experiment(simulator.model(), simulator.system(), options);
    planned.keeps_format_1_steps = tickets[i].keeps_format_1_steps;
    if (planned.keeps_format_1_steps)
      planned = with_step(simulator.model(), simulator.system(), planned, tickets[i].dt);
  });
  return experiments;
}

std::vector<std::string> tally(CompiledSystem& compiled, const Job& job,
                               std::span<const Experiment> experiments, const Progress& progress) {
  const bool holds_calibration = job.units.first == 0;
  std::vector<Tally> tallies;
  tallies.reserve(experiments.size());
  for (std::size_t i = 0; i < experiments.size(); ++i) {
    tallies.emplace_back(experiments[i], compiled.system().save_rows());
    if (!holds_calibration) set_edges(job.tickets[i].edges, tallies[i]);
  }
  compiled.run(experiments, tallies, job.units, progress);
  std::vector<std::string> answers(tallies.size());
  compiled.thread_pool().for_each(answers.size(), [&](std::size_t i) {
    answers[i] = encode(
        TallyPart{holds_calibration ? encode_edges(tallies[i]) : "", encode_sums(tallies[i])});
  });
  return answers;
}

std::string encode_units(const std::vector<Repeat>& units) {
  std::vector<std::string> encoded;
  encoded.reserve(units.size());
  for (const auto& unit : units) encoded.push_back(encode(unit));
  return encode(encoded);
}

}  // namespace

Reply perform(PilotedSimulator& simulator, const Job& job, const Progress& progress) {
  const std::vector<Experiment> experiments = plan_all(simulator, job.tickets);
  LocalExecutor& local = simulator.local();
  const Method method = experiments.front().method;
  std::vector<std::string> answers;
  switch (job.task) {
    case Task::kTally: answers = tally(local.compiled(method), job, experiments, progress); break;
    case Task::kCompare:
      for (const Comparison& comparison : local.compare(experiments, experiments.front().paths))
        answers.push_back(encode(std::vector{encode_comparison(comparison)}));
      break;
    case Task::kSplit:
      for (const Experiment& experiment : experiments)
        answers.push_back(encode_units(local.splitter(method).run(
            experiment, job.units, part_of(progress, answers.size(), experiments.size()))));
      break;
  }
  return {fingerprint_of(simulator), std::move(answers)};
}

std::string fingerprint_of(PilotedSimulator& simulator) {
  const Engine::Description engine = simulator.engine().description();
  return fmt::format("Shoal {}, {} in {} precision, {}, {}", version(), name_of(engine.backend),
                     name_of(engine.precision), engine.architecture, engine.compiler);
}

}  // namespace shoal::sharing

#include <iostream>

#include "host/cli/command_line.hpp"
#include "host/cli/signals.hpp"
#include "host/cli/terminal.hpp"
#include "host/commands/model_command.hpp"
#include "host/reader/reader.hpp"
#include "host/sharing/ranks.hpp"
#include "host/support/errors.hpp"
#include "host/support/interrupt.hpp"

namespace shoal::cli {
namespace {

ExitCode run_on_model(const std::string& file, const commands::Request& request,
                      const commands::Audience& audience) {
  return commands::perform(load_model(file), request, audience) ? kDone : kFailed;
}

std::vector<Command> all_commands() {
  std::vector<Command> all;
  all.reserve(options::kCommandNames.size());
  for (const commands::ModelCommand& command : commands::kModelCommands)
    all.push_back({command.id, command.summary, run_on_model, Command::Operand::kModelFile,
                   command.is_shared});
  all.insert(all.end(), {doctor_command(), bench_command(), examples_command()});
  return all;
}

/// MPI can be started only once in a launch, so a command that has nothing to share leaves it
/// alone.
bool uses_ranks(const CommandLine& line) {
  try {
    return line.command->is_shared && !commands::is_solved_by_one_process(line.request());
  } catch (const InputError&) {
    // Other ranks may have a sound request, and must then be told of this one's error.
    return true;
  }
}

ExitCode dispatch(int argc, char** argv, sharing::Launch launch,
                  std::optional<sharing::Ranks>& ranks) {
  const std::vector<Command> all = all_commands();
  const auto parsed = parse_command_line(argc, argv, all);
  if (const auto* code = std::get_if<ExitCode>(&parsed)) return *code;
  const auto& line = std::get<CommandLine>(parsed);
  const bool is_shared = launch.size > 1 && uses_ranks(line);
  if (launch.follows() && !is_shared) return kDone;
  if (is_shared) ranks.emplace(launch);

  const commands::Request request = line.request();
  ProgressBar bar;
  commands::Audience audience = terminal(request, bar);
  audience.command_line = {"shoal"};
  audience.command_line.insert(audience.command_line.end(), argv + 1, argv + argc);
  audience.ranks = ranks ? &*ranks : nullptr;
  return line.command->run(line.operand, request, audience);
}

ExitCode complain(ExitCode code, const char* message) {
  std::cerr << "error: " << message << '\n';
  return code;
}

ExitCode complain(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const InputError& error) {
    return complain(kBadInput, error.what());
  } catch (const Interrupted&) {
    say_interrupted();
    return kInterrupted;
  } catch (const std::bad_alloc&) {
    return complain(kFailed, "out of memory. Save less often, or keep fewer paths.");
  } catch (const std::exception& error) {
    return complain(kFailed, error.what());
  }
}

ExitCode run_program(int argc, char** argv) {
  const sharing::Launch launch = sharing::launch_from_environment();
  const bool follows = launch.follows();
  if (follows) {
    std::cout.rdbuf(nullptr);
    std::cerr.rdbuf(nullptr);
  }
  stop_on_signals(follows);
  std::optional<sharing::Ranks> ranks;
  std::exception_ptr failure;
  ExitCode code = kDone;
  try {
    code = dispatch(argc, argv, launch, ranks);
    check_interrupt();
    if (!follows && !std::cout.flush()) throw RunError("cannot write to standard output");
  } catch (...) {
    failure = std::current_exception();
    code = follows ? kFailed : complain(failure);
  }
  if (!ranks) return code;
  ranks->shut_down(failure);
  // The launcher should report the leader's code.
  return follows ? kDone : code;
}

}  // namespace
}  // namespace shoal::cli

int main(int argc, char** argv) {
  try {
    return shoal::cli::run_program(argc, argv);
  } catch (const std::exception& error) {
    return shoal::cli::complain(shoal::cli::kFailed, error.what());
  }
}

#include <CLI/CLI.hpp>

#include <iostream>

#include "host/cli/command.hpp"
#include "host/cli/signals.hpp"
#include "host/sharing/ranks.hpp"
#include "host/support/encoding.hpp"
#include "host/support/errors.hpp"
#include "host/support/interrupt.hpp"
#include "host/support/text.hpp"
#include "host/support/unicode.hpp"
#include "host/support/version.hpp"

namespace shoal::cli {
namespace {

std::vector<Command> all_commands() {
  return {
      on_terminal(commands::run_command()),
      on_terminal(commands::scan_command()),
      on_terminal(commands::analyze_command()),
      on_terminal(commands::solve_command()),
      on_terminal(commands::validate_command()),
      doctor_command(),
      bench_command(),
      examples_command(),
  };
}

void declare(CLI::App& app, const Command& command, Arguments& arguments) {
  CLI::App* parser = app.add_subcommand(command.name, command.summary);
  if (command.takes_model)
    parser
        ->add_option("MODEL", arguments.model,
                     command.needs_model ? "The model file" : "The name of a bundled model")
        ->required(command.needs_model)
        ->type_name("");
  for (const Flag& flag : command.flags) {
    CLI::Option* option = flag.value.empty() ? parser->add_flag(flag.name)
                                             : parser->add_option(flag.name)->type_name(flag.value);
    option->description(flag.help)->multi_option_policy(
        flag.repeats ? CLI::MultiOptionPolicy::TakeAll : CLI::MultiOptionPolicy::TakeLast);
  }
}

void refuse_strays(const CLI::App& parser, const std::vector<std::string>& known,
                   std::string_view what) {
  for (const std::string& written : parser.remaining()) {
    // A word processor turns "--" into a dash.
    const std::string word = with_ascii_twins(written);
    Place{.text = written}.refuse(std::string(what),
                                  word.starts_with('-') == known.front().starts_with('-')
                                      ? suggestion(word.substr(0, word.find('=')), known)
                                      : "See --help.");
  }
}

/// A terminal may send a code page, and a Chinese keyboard full-width signs. Paths stay as they
/// are.
std::vector<std::string> plain_values(const Flag& flag, std::vector<std::string> values) {
  if (flag.value == "DIR" || flag.value == "FILE") return values;
  for (std::string& value : values) {
    if (const auto readings = decode_text(value); !readings.empty()) value = readings.front();
    if (flag.value.starts_with("NAME=")) value = with_ascii_twins(value);
  }
  return values;
}

/// MPI can be started only once in a launch, so a command that is not shared leaves it alone.
ExitCode dispatch(int argc, char** argv, sharing::Launch launch,
                  std::optional<sharing::Ranks>& ranks) {
  CLI::App app("Shoal simulates ensembles of stochastic population models.", "shoal");
  app.set_version_flag("--version", std::string("shoal ") + version());
  app.allow_extras()->require_subcommand(0, 1);
  Arguments arguments{.words = {"shoal"}};
  arguments.words.insert(arguments.words.end(), argv + 1, argv + argc);
  const std::vector<Command> all = all_commands();
  std::vector<std::string> names;
  for (const Command& command : all) {
    declare(app, command, arguments);
    names.push_back(command.name);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? kDone : kBadInput;
  }
  refuse_strays(app, names, "unknown command");

  for (const Command& command : all) {
    const CLI::App& parser = *app.get_subcommand(command.name);
    if (!parser.parsed()) continue;
    std::vector<std::string> flags{"--help"};
    for (const Flag& flag : command.flags) {
      flags.push_back(flag.name);
      if (parser.count(flag.name) > 0)
        arguments.flags[flag.name] = plain_values(flag, parser.get_option(flag.name)->results());
    }
    refuse_strays(parser, flags, "unknown argument");
    if (launch.follows() && !command.is_shared) return kDone;
    if (launch.size > 1 && command.is_shared) arguments.ranks = &ranks.emplace(launch);
    return command.run(arguments);
  }
  std::cerr << app.help();
  return kBadInput;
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
  ranks->part(failure);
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

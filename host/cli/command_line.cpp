#include "host/cli/command_line.hpp"

#include <CLI/CLI.hpp>

#include <iostream>

#include "host/support/encoding.hpp"
#include "host/support/text.hpp"
#include "host/support/unicode.hpp"
#include "host/support/version.hpp"

namespace shoal::cli {
namespace {

using options::Row;
using options::Type;

bool holds_names(const Row& row) {
  return row.type == Type::kAssignments || row.type == Type::kAxes || row.type == Type::kRange;
}

void declare(CLI::App& app, const Command& command, std::string& operand) {
  CLI::App* parser =
      app.add_subcommand(std::string(name_of(command.id)), std::string(command.summary));
  const bool takes_file = command.operand == Command::Operand::kModelFile;
  if (command.operand != Command::Operand::kNone)
    parser
        ->add_option("MODEL", operand,
                     takes_file ? "The model file" : "The name of a bundled model")
        ->required(takes_file)
        ->type_name("");
  for (const Row& row : options::kTable) {
    CLI::Option* flag =
        row.is_switch() ? parser->add_flag(flag_of(row))
                        : parser->add_option(flag_of(row))->type_name(std::string(row.placeholder));
    // The last value of a flag wins, unless values add up or the command counts them.
    const bool keeps_all = holds_names(row) || row.in_library == options::InLibrary::kArgument;
    flag->description(help_of(row))
        ->multi_option_policy(keeps_all ? CLI::MultiOptionPolicy::TakeAll
                                        : CLI::MultiOptionPolicy::TakeLast);
    // Other commands' flags are left out of the help, but parsed so that they are refused by name.
    if (!row.is_for(command.id)) flag->group("");
  }
}

void refuse_strays(const CLI::App& parser, const std::vector<std::string>& known,
                   std::string_view what) {
  for (const std::string& written : parser.remaining()) {
    // A word processor turns "--" into a dash.
    const std::string word = with_ascii_twins(written);
    Place{.text = written}.refuse(what, word.starts_with('-') == known.front().starts_with('-')
                                            ? suggestion(word.substr(0, word.find('=')), known)
                                            : "See --help.");
  }
}

/// A terminal may send a code page, and a Chinese keyboard full-width signs. Paths stay as they
/// are.
std::string plain_value(const Row& row, std::string value) {
  if (row.type == Type::kPath) return value;
  if (const auto readings = decode_text(value); !readings.empty()) value = readings.front();
  return holds_names(row) ? with_ascii_twins(value) : value;
}

void collect_values(const CLI::App& parser, CommandLine& line) {
  std::vector<std::string> known{"--help"};
  for (const Row& row : options::kTable) {
    if (row.is_for(line.command->id)) known.push_back(flag_of(row));
    const CLI::Option& flag = *parser.get_option(flag_of(row));
    if (flag.count() == 0) continue;
    for (const std::string& text : flag.reduced_results())
      line.values.emplace_back(&row, plain_value(row, text));
  }
  refuse_strays(parser, known, "unknown argument");
}

}  // namespace

commands::Request CommandLine::request() const {
  commands::Request checked(command->id);
  for (const auto& [row, text] : values) checked.give_text(*row, text);
  return checked;
}

std::variant<CommandLine, ExitCode> parse_command_line(int argc, char** argv,
                                                       std::span<const Command> commands) {
  CLI::App app("Shoal simulates ensembles of stochastic population models.", "shoal");
  app.set_version_flag("--version", std::string("shoal ") + version());
  app.allow_extras()->require_subcommand(0, 1);
  CommandLine line;
  std::vector<std::string> names;
  for (const Command& command : commands) {
    declare(app, command, line.operand);
    names.emplace_back(name_of(command.id));
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? kDone : kBadInput;
  }
  refuse_strays(app, names, "unknown command");

  for (const Command& command : commands) {
    const CLI::App& parser = *app.get_subcommand(std::string(name_of(command.id)));
    if (!parser.parsed()) continue;
    line.command = &command;
    collect_values(parser, line);
    return line;
  }
  std::cerr << app.help();
  return kBadInput;
}

}  // namespace shoal::cli

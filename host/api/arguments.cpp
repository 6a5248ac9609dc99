#include "host/api/arguments.hpp"

namespace shoal::api {
namespace {

using commands::Arguments;

std::string text_of(const Number& number) { return number.text(); }
std::string text_of(const std::string& text) { return text; }
std::string text_of(const std::filesystem::path& path) { return path.native(); }

template <class Value>
void add(Arguments& arguments, const char* flag, const std::optional<Value>& value) {
  if (value) arguments.flags[flag].push_back(text_of(*value));
}

void add(Arguments& arguments, const char* flag, bool is_given) {
  if (is_given) arguments.flags[flag].emplace_back();
}

}  // namespace

Arguments arguments_of(const Options& options) {
  Arguments arguments;
  for (const auto& [name, value] : options.set)
    arguments.flags["--set"].push_back(name + '=' + value.text());
  add(arguments, "--paths", options.paths);
  add(arguments, "--seed", options.seed);
  add(arguments, "--dt", options.dt);
  add(arguments, "--t-end", options.t_end);
  add(arguments, "--save-every", options.save_every);
  add(arguments, "--tolerance", options.tolerance);
  add(arguments, "--rare", options.rare);
  add(arguments, "--no-pilot", !options.pilot);
  add(arguments, "--scheme", options.scheme);
  add(arguments, "--precision", options.precision);
  add(arguments, "--backend", options.backend);
  add(arguments, "--threads", options.threads);
  add(arguments, "--devices", options.devices);
  add(arguments, "--checkpoint", options.checkpoint);
  add(arguments, "--checkpoint-every", options.checkpoint_every);
  add(arguments, "--out", options.out);
  add(arguments, "--keep", options.keep);
  add(arguments, "--linearized", options.linearized);
  add(arguments, "--times", options.times);
  add(arguments, "--analyze", options.analyze);
  return arguments;
}

Arguments arguments_of(const std::vector<Axis>& vary, const Options& options) {
  Arguments arguments = arguments_of(options);
  for (const Axis& axis : vary) {
    std::string assignment = axis.name + '=';
    for (const char* separator = ""; const Number& value : axis.values)
      assignment.append(std::exchange(separator, ",")).append(value.text());
    arguments.flags["--vary"].push_back(std::move(assignment));
  }
  return arguments;
}

Arguments arguments_of(const Question& question, const Options& options) {
  Arguments arguments = arguments_of(options);
  arguments.flags["--for"].push_back(question.parameter + '=' + question.low.text() + ':' +
                                     question.high.text());
  add(arguments, "--where", question.where);
  add(arguments, "--minimize", question.minimize);
  return arguments;
}

}  // namespace shoal::api

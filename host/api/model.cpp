#include <algorithm>
#include <sstream>
#include <system_error>

#include "host/api/arguments.hpp"
#include "host/api/result_content.hpp"
#include "host/commands/model_command.hpp"
#include "host/reader/reader.hpp"
#include "host/support/errors.hpp"
#include "host/support/stop_condition.hpp"
#include "host/support/version.hpp"

namespace shoal::api {
namespace {

/// The library's own exception types are not installed.
template <class Action>
auto with_public_errors(const Action& action) {
  try {
    return action();
  } catch (const shoal::InputError& error) {
    throw InputError(error.what());
  } catch (const shoal::RunError& error) {
    throw RunError(error.what());
  } catch (const std::system_error& error) {
    throw RunError(error.what());
  } catch (const Interrupted& error) {
    throw Stopped(error.what());
  }
}

void refuse_foreign_flags(const commands::ModelCommand& command,
                          const commands::Arguments& arguments) {
  for (const auto& [flag, values] : arguments.flags)
    if (std::ranges::count(command.flags, flag, &commands::Flag::name) == 0)
      Place{.key = flag}.refuse("this is not for " + command.name, "Leave it out.");
}

Result perform(const commands::ModelCommand& command, const shoal::Model& model,
               const commands::Arguments& arguments, const Options& options) {
  auto content = std::make_shared<Result::Content>();
  std::ostringstream json;
  std::ostringstream tables;
  // A stream would otherwise swallow a lack of memory, and leave half a document.
  for (std::ostream* stream : {&json, &tables}) stream->exceptions(std::ios::badbit);
  const commands::Audience audience{
      .json = &json,
      .tables = &tables,
      .page = [&](commands::PageMaker page) { content->page = std::move(page); },
      .note = options.on_note,
      .warn = [&](const std::string& warning) { content->warnings.push_back(warning); },
      .progress = options.on_progress};

  const StopCondition stop(options.should_stop);
  content->succeeded = with_public_errors([&] {
    refuse_foreign_flags(command, arguments);
    return command.perform(model, arguments, audience);
  });
  content->json = std::move(json).str();
  content->text = std::move(tables).str();
  return Result(std::move(content));
}

}  // namespace

std::string version() { return shoal::version(); }

struct Model::Content {
  shoal::Model model;
};

Model Model::load(const std::filesystem::path& file) {
  return with_public_errors(
      [&] { return Model(std::make_shared<Content>(Content{load_model(file)})); });
}

Model Model::parse(std::string text, const std::filesystem::path& file) {
  return with_public_errors([&] {
    return Model(std::make_shared<Content>(Content{parse_model(std::move(text), file)}));
  });
}

const std::string& Model::text() const { return content_->model.text; }

Result Model::run(const Options& options) const {
  return perform(commands::run_command(), content_->model, arguments_of(options), options);
}

Result Model::scan(const std::vector<Axis>& vary, const Options& options) const {
  return perform(commands::scan_command(), content_->model, arguments_of(vary, options), options);
}

Result Model::analyze(const Options& options) const {
  return perform(commands::analyze_command(), content_->model, arguments_of(options), options);
}

Result Model::solve(const Question& question, const Options& options) const {
  return perform(commands::solve_command(), content_->model, arguments_of(question, options),
                 options);
}

Result Model::validate(const Options& options) const {
  return perform(commands::validate_command(), content_->model, arguments_of(options), options);
}

}  // namespace shoal::api

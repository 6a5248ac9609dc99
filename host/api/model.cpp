#include <sstream>

#include "host/api/public_errors.hpp"
#include "host/api/request.hpp"
#include "host/api/result_content.hpp"
#include "host/commands/model_command.hpp"
#include "host/reader/reader.hpp"
#include "host/support/stop_condition.hpp"
#include "host/support/version.hpp"

namespace shoal::api {
namespace {

/// `add_arguments` puts the method's own arguments into the request.
Result perform(options::Command command, const shoal::Model& model, const Options& given,
               const std::function<void(commands::Request&)>& add_arguments = {}) {
  auto content = std::make_shared<Result::Content>();
  std::ostringstream tables;
  // A stream would otherwise swallow a lack of memory, and leave half a table.
  tables.exceptions(std::ios::badbit);
  const commands::Audience audience{
      .tables = &tables,
      .document = [&](Document document) { content->document = std::move(document); },
      .page = [&](commands::LazyPage page) { content->page = std::move(page); },
      .note = given.on_note,
      .warn = [&](const std::string& warning) { content->warnings.push_back(warning); },
      .progress = given.on_progress};

  const StopCondition stop(given.should_stop);
  content->succeeded = with_public_errors([&] {
    commands::Request request = request_of(command, given);
    if (add_arguments) add_arguments(request);
    return commands::perform(model, request, audience);
  });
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
  return perform(options::kRun, content_->model, options);
}

Result Model::scan(const std::vector<Axis>& vary, const Options& options) const {
  return perform(options::kScan, content_->model, options,
                 [&](commands::Request& request) { add_axes(vary, request); });
}

Result Model::analyze(const Options& options) const {
  return perform(options::kAnalyze, content_->model, options);
}

Result Model::solve(const Question& question, const Options& options) const {
  return perform(options::kSolve, content_->model, options,
                 [&](commands::Request& request) { add_question(question, request); });
}

Result Model::validate(const Options& options) const {
  return perform(options::kValidate, content_->model, options);
}

}  // namespace shoal::api

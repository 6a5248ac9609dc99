#include <algorithm>

#include "host/commands/destination.hpp"
#include "host/commands/model_command.hpp"
#include "host/commands/shared_flags.hpp"
#include "host/output/theory_report.hpp"
#include "host/reader/parser.hpp"
#include "host/studies/solve.hpp"

namespace shoal::commands {
namespace {

void read_range(const Arguments& arguments, Question& question) {
  const auto given = arguments.all("--for");
  if (given.size() != 1)
    Place{.key = "--for"}.refuse("one parameter and its range are needed",
                                 "For example: --for cull=0:0.5");
  const auto [name, range] = split_assignment(given.front(), "cull=0:0.5");
  if (std::ranges::count(range.text, ':') != 1)
    range.refuse("a range is LO:HI", "For example: --for cull=0:0.5");
  const std::size_t colon = range.text.find(':');
  question.parameter = name;
  question.low = parse_number({.key = range.key, .text = range.text.substr(0, colon)});
  question.high = parse_number({.key = range.key, .text = range.text.substr(colon + 1)});
}

void read_goal(const Arguments& arguments, Question& question) {
  constexpr std::string_view kExample = R"("growth_index.y = 0")";
  if (arguments.all("--where").size() + arguments.all("--minimize").size() != 1)
    Place{.key = "solve"}.refuse("exactly one --where or --minimize is needed",
                                 "For example: --where " + std::string(kExample));
  if (const auto least = arguments.one("--minimize")) {
    question.quantity = least->text;
    return;
  }
  const Place where = *arguments.one("--where");
  if (where.text.find_first_of("<>") != std::string::npos)
    where.refuse("this is no equation",
                 "Ask where the limit is reached, as in " + std::string(kExample));
  const auto [quantity, target] = split_assignment(where, kExample);
  question.quantity = quantity;
  question.target = parse_number(target);
}

bool run_solver(const Model& model, const Arguments& arguments, const Audience& audience) {
  refuse_sharing_flags(arguments);
  Question question;
  read_range(arguments, question);
  read_goal(arguments, question);
  const RunOptions options = run_options(arguments, audience.progress);
  Destination destination(arguments, audience);

  Json document = solve(model, question, options);
  document["model"] = model_json(model);
  destination.deliver([&] { return document; }, solution_report(document));
  destination.warn(document["warnings"].get<std::vector<std::string>>());
  return !document["value"].is_null();
}

}  // namespace

ModelCommand solve_command() {
  // The flags repeat only so that a second one is refused rather than silently winning.
  return {
      "solve", "Find the value at which a quantity reaches a target, or is least",
      with_shared_flags({{"--for", "NAME=LO:HI", "The parameter to find, and where to look", true},
                         {"--where", R"("QUANTITY = V")", R"(Such as "growth_index.y = 0")", true},
                         {"--minimize", "QUANTITY", "Such as log_covariance.x.x", true}}),
      run_solver};
}

}  // namespace shoal::commands

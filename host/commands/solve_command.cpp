#include "host/commands/arrangement.hpp"
#include "host/commands/destination.hpp"
#include "host/commands/model_command.hpp"
#include "host/commands/run_options.hpp"
#include "host/output/documents.hpp"
#include "host/output/theory_report.hpp"

namespace shoal::commands {
namespace {

/// A second range or goal is refused, since letting the last one win would hide a mistake.
Question question_of(const Request& request) {
  const auto example = [](options::Name name) {
    return Message("For example: {}", option(name, name.row().example));
  };
  if (request.count("for") != 1)
    Place::of(option("for")).refuse("one parameter and its range are needed", example("for"));
  if (request.count("where") + request.count("minimize") + request.count("maximize") != 1)
    Place{.key = "solve"}.refuse({"exactly one {}, {} or {} is needed", option("where"),
                                  option("minimize"), option("maximize")},
                                 example("where"));

  const auto [name, low, high] = *request.get<"for">();
  if (const auto goal = request.get<"where">())
    return {name, low, high, goal->quantity, goal->target};
  if (const auto greatest = request.get<"maximize">())
    return {name, low, high, *greatest, std::nullopt, true};
  return {name, low, high, *request.get<"minimize">()};
}

}  // namespace

bool is_solved_by_one_process(const Request& request) {
  return request.command() == options::kSolve && !uses_evaluator(question_of(request).quantity);
}

bool perform_solve(const Model& model, const Request& request, const Audience& audience) {
  const Question question = question_of(request);
  const RunOptions options = run_options(request, audience);
  Solver solver(model, question, options);
  std::optional<Arrangement> arrangement;
  if (PilotedSimulator* simulator = solver.simulator()) {
    const Experiment first = solver.first_experiment();
    const sharing::Settings settings = settings_of(request, *simulator, first);
    if (follow_leader(*simulator, settings, audience)) return true;
    arrangement.emplace(*simulator, first, settings, request, audience);
  } else if (is_follower(audience)) {
    return true;
  }
  Destination destination(request, audience);

  const Solution solution = solver.solve();
  const auto shared = arrangement ? arrangement->finish() : std::nullopt;
  destination.deliver([&] { return solution_document(model, solution, shared); },
                      solution_report(solution));
  destination.warn(solution.warnings);
  return solution.value.has_value();
}

}  // namespace shoal::commands

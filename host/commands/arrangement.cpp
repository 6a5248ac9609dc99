#include "host/commands/arrangement.hpp"

#include "host/reader/parser.hpp"

namespace shoal::commands {
namespace {

std::optional<double> checkpoint_interval(const Arguments& arguments) {
  const auto given = arguments.one("--checkpoint-every");
  if (!given) return std::nullopt;
  if (!arguments.has("--checkpoint"))
    given->refuse("there is no checkpoint", "Add --checkpoint FILE.");
  return checked(parse_number(*given), Requirement::Range::kPositive, *given);
}

void refuse_clash_with_results(const Arguments& arguments) {
  const auto file = arguments.one("--checkpoint");
  const auto out = arguments.one("--out");
  if (!file || !out || file->text.empty() || out->text.empty()) return;
  const auto resolved = [](const std::filesystem::path& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path)) / "";
  };
  const std::filesystem::path path = file->text;
  const std::set<std::string> kinds_of_results{".json", ".csv", ".svg", ".html"};
  if (resolved(path) == resolved(out->text) ||
      (resolved(path / "..") == resolved(out->text) && kinds_of_results.contains(path.extension())))
    file->refuse("--out may write to this name", "Choose one that ends in .checkpoint.");
}

}  // namespace

Arrangement::Arrangement(PilotedSimulator& simulator, const Experiment& experiment,
                         const sharing::Settings& settings, const Arguments& arguments,
                         const Audience& audience)
    : note_(audience.note) {
  const RunOptions& options = simulator.options();
  refuse_clash_with_results(arguments);
  const std::optional<double> interval = checkpoint_interval(arguments);
  if (const auto file = arguments.one("--checkpoint"))
    checkpoint_.emplace(sharing::Checkpoint::Request{*file, interval, settings,
                                                     options.tolerance ? 0 : experiment.paths,
                                                     audience.note, audience.warn});
  if (!checkpoint_ && !arguments.ranks && options.device.among.size() <= 1) return;
  simulator.delegate_to(executor_.emplace(simulator, arguments.ranks, settings,
                                          checkpoint_ ? &*checkpoint_ : nullptr));
}

Json Arrangement::finish() {
  if (!executor_) return Json::object();
  Json timing{{"hardware", Json::array()},
              {"jobs", executor_->jobs()},
              {"message_bytes", executor_->pool().message_bytes()}};
  for (const sharing::Profile& worker : executor_->pool().profiles())
    timing["hardware"].push_back(worker.hardware);
  if (!checkpoint_) return timing;
  checkpoint_->save();
  timing["checkpoint_s"] = checkpoint_->seconds();
  timing["resumed_paths"] = executor_->resumed_paths();
  if (note_ && checkpoint_->is_extended() && executor_->resumed_paths() == 0)
    note_(
        "None of the checkpoint's paths could be used. That happens if it had 4,096 or fewer, or "
        "if the pilot chose a shorter step for more paths; a fixed dt avoids that.");
  return timing;
}

void Arrangement::check_saved() const {
  if (checkpoint_) checkpoint_->check_saved();
}

bool follow_leader(PilotedSimulator& simulator, const sharing::Settings& settings,
                   const Arguments& arguments) {
  if (!is_follower(arguments)) return false;
  sharing::serve(simulator, *arguments.ranks, settings);
  return true;
}

}  // namespace shoal::commands

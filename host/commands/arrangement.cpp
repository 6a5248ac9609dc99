#include "host/commands/arrangement.hpp"

namespace shoal::commands {
namespace {

void refuse_clash_with_results(const Request& request) {
  const std::filesystem::path file = request.get<"checkpoint">().value_or("");
  const std::filesystem::path out = request.get<"out">().value_or("");
  if (file.empty() || out.empty()) return;
  const auto resolved = [](const std::filesystem::path& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path)) / "";
  };
  const std::set<std::string> kinds_of_results{".json", ".csv", ".svg", ".html"};
  if (resolved(file) == resolved(out) ||
      (resolved(file / "..") == resolved(out) && kinds_of_results.contains(file.extension())))
    request.place("checkpoint")
        .refuse({"{} may write to this name", option("out")},
                "Choose one that ends in .checkpoint.");
}

}  // namespace

sharing::Settings settings_of(const Request& request, const PilotedSimulator& simulator,
                              const Experiment& experiment) {
  sharing::Settings settings =
      sharing::resolved_settings(name_of(request.command()), simulator, experiment);
  settings.merge(request.settings_as_given());
  return settings;
}

Arrangement::Arrangement(PilotedSimulator& simulator, const Experiment& experiment,
                         const sharing::Settings& settings, const Request& request,
                         const Audience& audience)
    : note_(audience.note) {
  const RunOptions& options = simulator.options();
  refuse_clash_with_results(request);
  if (request.has("checkpoint")) {
    checkpoint_.emplace(sharing::Checkpoint::Request{
        request.place("checkpoint"), request.get<"checkpoint_every">(), settings,
        options.tolerance ? 0 : experiment.paths, audience.note, audience.warn});
  } else if (request.has("checkpoint_every")) {
    request.place("checkpoint_every")
        .refuse("there is no checkpoint", {"Add {}.", option("checkpoint", "FILE")});
  }
  if (!checkpoint_ && !audience.ranks && options.device.among.size() <= 1) return;
  simulator.delegate_to(executor_.emplace(simulator, audience.ranks, settings,
                                          checkpoint_ ? &*checkpoint_ : nullptr));
}

std::optional<sharing::SharedTiming> Arrangement::finish() {
  if (!executor_) return std::nullopt;
  sharing::SharedTiming timing{.jobs = executor_->jobs(),
                               .message_bytes = executor_->pool().message_bytes()};
  for (const sharing::Profile& worker : executor_->pool().profiles())
    timing.hardware.push_back(worker.hardware);
  if (!checkpoint_) return timing;
  checkpoint_->save();
  timing.checkpoint = {checkpoint_->seconds(), executor_->resumed_paths()};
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
                   const Audience& audience) {
  if (!is_follower(audience)) return false;
  sharing::serve(simulator, *audience.ranks, settings);
  return true;
}

}  // namespace shoal::commands

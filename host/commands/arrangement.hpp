#pragma once

#include <optional>

#include "host/commands/arguments.hpp"
#include "host/commands/audience.hpp"
#include "host/output/json.hpp"
#include "host/sharing/shared_executor.hpp"

namespace shoal::commands {

/// Spreads a simulator's work over devices, ranks and a checkpoint, as the arguments ask. Without
/// any of them it changes nothing.
class Arrangement {
 public:
  /// `experiment` is the run's, or a scan's first.
  Arrangement(PilotedSimulator& simulator, const Experiment& experiment,
              const sharing::Settings& settings, const Arguments& arguments,
              const Audience& audience);

  /// Saves the checkpoint, and returns what to add to the document's timing.
  Json finish();
  /// Throws if that save failed. A full disk should not cost the result, so this comes after it.
  void check_saved() const;

 private:
  std::function<void(const std::string&)> note_;
  std::optional<sharing::Checkpoint> checkpoint_;
  std::optional<sharing::SharedExecutor> executor_;
};

inline bool is_follower(const Arguments& arguments) {
  return arguments.ranks != nullptr && !arguments.ranks->leads();
}

/// In a rank that does not lead, does all its work and returns true.
bool follow_leader(PilotedSimulator& simulator, const sharing::Settings& settings,
                   const Arguments& arguments);

}  // namespace shoal::commands

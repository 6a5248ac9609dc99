#pragma once

#include <optional>

#include "host/commands/audience.hpp"
#include "host/commands/request.hpp"
#include "host/sharing/shared_executor.hpp"
#include "host/sharing/shared_timing.hpp"

namespace shoal::commands {

/// All that ranks, and a checkpoint, must agree on. `experiment` is the run's, or a study's first.
sharing::Settings settings_of(const Request& request, const PilotedSimulator& simulator,
                              const Experiment& experiment);

/// Spreads a simulator's work over devices, ranks and a checkpoint, as the request asks. Without
/// any of them it changes nothing.
class Arrangement {
 public:
  Arrangement(PilotedSimulator& simulator, const Experiment& experiment,
              const sharing::Settings& settings, const Request& request, const Audience& audience);

  /// Saves the checkpoint. Returns how the work was spread, if it was.
  std::optional<sharing::SharedTiming> finish();
  /// Throws if that save failed. A full disk should not cost the result, so this comes after it.
  void check_saved() const;

 private:
  std::function<void(const std::string&)> note_;
  std::optional<sharing::Checkpoint> checkpoint_;
  std::optional<sharing::SharedExecutor> executor_;
};

/// Whether this is one of the ranks that only do jobs for rank 0.
inline bool is_follower(const Audience& audience) {
  return audience.ranks != nullptr && !audience.ranks->leads();
}

/// In a follower, does all its work and returns true.
bool follow_leader(PilotedSimulator& simulator, const sharing::Settings& settings,
                   const Audience& audience);

}  // namespace shoal::commands

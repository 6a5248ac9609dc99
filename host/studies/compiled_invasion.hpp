#pragma once

#include <map>

#include "host/ensemble/piloted_simulator.hpp"
#include "host/theory/invasion_model.hpp"

namespace shoal::theory {

/// The simulators of an invasion model. They also run any other that differs only in its numbers.
class CompiledInvasion {
 public:
  CompiledInvasion(const Model& model, RunOptions options);

  bool serves(const Model& other, std::uint64_t paths) const;
  /// The values that turn the compiled model into one that it serves.
  static Overrides numbers_of(const Model& other);

  PilotedSimulator& piloted() { return piloted_; }
  /// It has no pilot, and takes its step from the parameter kStep.
  PilotedSimulator& with_free_step(Scheme scheme);
  static constexpr const char* kStep = "window step";

 private:
  PilotedSimulator piloted_;
  std::map<Scheme, PilotedSimulator> with_free_step_;
};

}  // namespace shoal::theory

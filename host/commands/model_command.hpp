#pragma once

#include <array>
#include <string_view>

#include "host/commands/audience.hpp"
#include "host/commands/request.hpp"

namespace shoal::commands {

// Each returns false if there is a result, but not the one hoped for, as from a validation that
// fails.
bool perform_run(const Model& model, const Request& request, const Audience& audience);
bool perform_scan(const Model& model, const Request& request, const Audience& audience);
bool perform_analyze(const Model& model, const Request& request, const Audience& audience);
bool perform_solve(const Model& model, const Request& request, const Audience& audience);
bool perform_validate(const Model& model, const Request& request, const Audience& audience);

/// Something to do with a model. The command line, the C++ library and Python all come through
/// here, so that they give the same bits and the same messages.
struct ModelCommand {
  options::Command id;
  std::string_view summary;
  bool (*perform)(const Model&, const Request&, const Audience&);
  /// Whether it spreads its work over ranks and GPUs. Otherwise the first rank does it alone.
  bool is_shared = false;
};

inline constexpr std::array kModelCommands{
    ModelCommand{options::kRun, "Simulate one ensemble", perform_run, true},
    ModelCommand{options::kScan, "Simulate every point of a grid of parameters", perform_scan,
                 true},
    ModelCommand{options::kAnalyze,
                 "Theory: growth indices, equilibria, moment stability, covariance",
                 perform_analyze},
    ModelCommand{options::kSolve,
                 "Find the value at which a quantity reaches a target, or is least or greatest",
                 perform_solve, true},
    ModelCommand{options::kValidate, "Check a backend against the reference, on this model",
                 perform_validate},
};

/// Whether the request is to solve for a quantity that is not found by shared simulations.
bool is_solved_by_one_process(const Request& request);

/// Performs the request's command.
bool perform(const Model& model, const Request& request, const Audience& audience);

}  // namespace shoal::commands

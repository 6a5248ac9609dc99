#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/backends/selection.hpp"
#include "host/ensemble/driver.hpp"
#include "host/ensemble/result.hpp"

namespace shoal {

/// Runs ensembles of one model. It compiles once, when it first needs to, and so only after the
/// first experiment has been checked.
class Simulator {
 public:
  using EngineFactory = std::function<Selection(const System&, Precision, const Workers&)>;

  /// `make_engine` replaces the backend that the options choose, as with a faulty one in a test.
  Simulator(Model model, RunOptions options, EngineFactory make_engine = {});

  /// `overrides` add to those of the options. Throws a RunError if every path fails.
  Result run(const Overrides& overrides = {});

  Experiment plan(const Overrides& overrides = {}) const;
  /// Runs experiments that agree in paths and seed. Each result has the bits of its own run.
  std::vector<Result> run(std::span<const Experiment> experiments,
                          const std::function<void(double)>& progress);
  /// How many experiments of that many paths are best run together.
  std::size_t points_per_batch(std::uint64_t paths);

  const Model& model() const { return model_; }
  const System& system() const { return system_; }
  const RunOptions& options() const { return options_; }
  const Workers& workers() const { return workers_; }
  Engine& engine();

 private:
  void prepare(const std::string& why_not_cuda);

  Model model_;
  RunOptions options_;
  EngineFactory make_engine_;
  System system_;
  Workers workers_;
  Selection selection_;
  std::optional<Driver> driver_;
  double compile_seconds_ = 0;
  bool has_run_ = false;
};

inline Result simulate(Model model, RunOptions options = {}) {
  return Simulator(std::move(model), std::move(options)).run();
}

}  // namespace shoal

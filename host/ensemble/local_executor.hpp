#pragma once

#include <map>
#include <memory>
#include <optional>

#include "host/ensemble/executor.hpp"

namespace shoal {

/// Does all the work from the calling thread, on one CompiledSystem and its variants.
class LocalExecutor final : public Executor {
 public:
  /// `method` is the one that `compiled` was made for.
  LocalExecutor(const Model& model, CompiledSystem& compiled, Method method,
                std::optional<std::uint32_t> rare_condition);

  std::vector<Tally> tally(std::span<const Experiment> experiments,
                           const Progress& progress) override;
  std::vector<Comparison> compare(std::span<const Experiment> experiments,
                                  std::uint64_t paths) override;
  std::vector<std::vector<Repeat>> split(std::span<const Experiment> experiments,
                                         const Progress& progress) override;

  std::size_t points_at_once(std::uint64_t paths) override {
    return compiled_.points_per_batch(paths);
  }
  std::size_t workers() const override { return 1; }
  std::vector<std::string> warnings() const override { return {}; }

  CompiledSystem& compiled() { return compiled_; }
  CompiledSystem& compiled(Method method) { return *tools(method).compiled; }
  /// Requires a rare condition.
  Splitter& splitter(Method method) { return tools(method).splitter.value(); }
  /// All the time that splitting has taken so far to compile, and for its own pilots.
  double splitting_compile_seconds() const;
  double splitting_pilot_seconds() const;

 private:
  /// What runs the experiments of one method.
  struct Tools {
    std::unique_ptr<CompiledSystem> sibling;
    CompiledSystem* compiled = nullptr;
    std::optional<Comparer> comparer;
    std::optional<Splitter> splitter;
  };
  Tools& tools(Method method);

  const Model& model_;
  CompiledSystem& compiled_;
  Method own_method_;
  std::optional<std::uint32_t> rare_condition_;
  std::map<Method, Tools> tools_;
};

}  // namespace shoal

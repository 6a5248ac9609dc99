#include "host/ensemble/local_executor.hpp"

namespace shoal {

LocalExecutor::LocalExecutor(const Model& model, CompiledSystem& compiled, Method method,
                             std::optional<std::uint32_t> rare_condition)
    : model_(model), compiled_(compiled), own_method_(method), rare_condition_(rare_condition) {}

LocalExecutor::Tools& LocalExecutor::tools(Method method) {
  if (const auto known = tools_.find(method); known != tools_.end()) return known->second;
  std::unique_ptr<CompiledSystem> sibling;
  if (method != own_method_)
    sibling = compiled_.sibling(make_system(model_, method.scheme), method.precision);
  Tools& made = tools_[method];
  made.sibling = std::move(sibling);
  made.compiled = made.sibling ? made.sibling.get() : &compiled_;
  made.comparer.emplace(model_, *made.compiled);
  if (rare_condition_) made.splitter.emplace(model_, *rare_condition_, *made.compiled);
  return made;
}

std::vector<Tally> LocalExecutor::tally(std::span<const Experiment> experiments,
                                        const Progress& progress) {
  return compiled(experiments.front().method).run(experiments, progress);
}

std::vector<Comparison> LocalExecutor::compare(std::span<const Experiment> experiments,
                                               std::uint64_t paths) {
  return tools(experiments.front().method).comparer->compare(experiments, paths);
}

std::vector<std::vector<Repeat>> LocalExecutor::split(std::span<const Experiment> experiments,
                                                      const Progress& progress) {
  std::vector<std::vector<Repeat>> all(experiments.size());
  for (std::size_t i = 0; i < all.size(); ++i)
    all[i] = splitter(experiments[i].method)
                 .run(experiments[i], {0, kRepeats}, part_of(progress, i, all.size()));
  return all;
}

double LocalExecutor::splitting_compile_seconds() const {
  double seconds = 0;
  for (const auto& [method, own] : tools_)
    seconds += own.splitter ? own.splitter->compile_seconds() : 0;
  return seconds;
}

double LocalExecutor::splitting_pilot_seconds() const {
  double seconds = 0;
  for (const auto& [method, own] : tools_)
    seconds += own.splitter ? own.splitter->pilot_seconds() : 0;
  return seconds;
}

}  // namespace shoal

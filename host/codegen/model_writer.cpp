#include "host/codegen/model_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/expression/rewrite.hpp"

namespace shoal {

ModelWriter::ModelWriter(const System& system, Precision precision)
    : StructWriter({precision, system.inputs()}), system_(system) {
  for (std::size_t c = 0; c < system.conditions.size(); ++c)
    for (const Barrier& barrier : system.conditions[c].barriers) barriers_.emplace_back(c, barrier);
  for (const TriggerBarrier& watched : system.trigger_barriers)
    barriers_.emplace_back(watched.trigger, watched.barrier);
}

std::string ModelWriter::write() && {
  write_sizes();
  write_noises();
  write_equations();
  write_slopes();
  write_edges();
  write_accumulators();
  write_conditions();
  write_barriers();
  write_events();
  write_triggers();
  write_shifts();
  return fmt::format(
      "#pragma once\n\n#include \"kernels/data.hpp\"\n#include \"kernels/products.hpp\"\n"
      "#include \"kernels/random/draws.hpp\"\n\n"
      "namespace shoal::kernels {{\n\nstruct Model {{\n{}}};\n\n}}\n",
      std::move(*this).finish());
}

void ModelWriter::write_sizes() {
  constant("Scheme kScheme", fmt::format("Scheme{{{}}}", static_cast<int>(system_.scheme)));
  count("kStartTimeInput", system_.inputs().start_time());
  count("kInitials", system_.inputs().initial(0));
  count("kStates", system_.coordinates.size());
  count("kWieners", system_.wieners);
  count("kNoises", system_.noises.size());
  count("kStepNormals", system_.step_normals());
  count("kAccumulators", system_.accumulators.size());
  count("kConditions", system_.conditions.size());
  count("kAbsorbingConditions", std::ranges::count_if(system_.conditions, [](const Condition& c) {
          return !c.absorbed.empty();
        }));
  count("kBarriers", barriers_.size() - system_.trigger_barriers.size());
  count("kTriggerBarriers", system_.trigger_barriers.size());
  count("kTriggers", system_.triggers.size());
  count("kSeries", system_.series.size());
  flag("kCutsSteps", system_.cuts_steps());
  flag("kIsJumpProcess", system_.is_jump_process());
  flag("kHasCreepingWatches", system_.has_creeping_watches());
  flag("kRestsInSteps", system_.rests_in_steps());
  flag("kInspects", system_.inspects_at_jumps());
  flag("kRefines", system_.variant == Variant::kRefined);
  flag("kSplits", system_.variant == Variant::kSplitting);
}

Expr ModelWriter::at_share(const Expr& e, double share) {
  const Expr time = Expr::symbol(Kind::kTime);
  return substitute(with_jumps_at_mid_step(e), time,
                    time + share * Expr::symbol(Kind::kStepLength));
}

std::vector<Expr> ModelWriter::read_at(std::vector<Expr> values,
                                       std::optional<double> share) const {
  for (Expr& e : values) e = at_share(e, share.value_or(system_.coefficient_share()));
  return values;
}

std::string ModelWriter::is_one_of(const std::vector<std::size_t>& states) {
  return states.empty() ? "false" : fmt::format("state == {}", fmt::join(states, " || state == "));
}

}  // namespace shoal

#include <fmt/format.h>

#include <algorithm>

#include "host/codegen/model_writer.hpp"
#include "host/system/bridge.hpp"

namespace shoal {
namespace {

/// A step cannot touch the barrier if side * coordinate is above this limit at both of its ends.
/// The margins cover the low parts of the sums, and kLongestReach of kernels/path/bridge.hpp.
Expr limit_of(const Barrier& barrier) {
  return barrier.level * barrier.side + abs(barrier.level) * 1e-6 +
         sqrt(barrier.bridge.variance_rate * (11.6 * Expr::symbol(Kind::kStepLength)));
}

}  // namespace

void ModelWriter::write_accumulators() {
  const auto& all = system_.accumulators;
  const auto is_integral = [&](std::size_t k) {
    return all[k].type == Accumulator::Type::kIntegral;
  };
  std::vector<Bridge> bridges;
  bridges.reserve(all.size());
  for (const Accumulator& accumulator : all)
    bridges.push_back(accumulator.bridged_state() ? bridge_of(accumulator.argument, system_)
                                                  : Bridge{});
  cases("AccumulatorTraits accumulator(int which)", Stage::kTable, all.size(),
        [&](auto&, std::size_t k) {
          if (is_integral(k)) return fmt::format("{{0, -1, false, {}}}", all[k].follows_scheme);
          const auto state = all[k].bridged_state();
          return fmt::format(
              "{{{}, {}, {}, false}}", all[k].type == Accumulator::Type::kLowest ? 1 : -1,
              state ? static_cast<int>(*state) : -1, !bridges[k].variance_rate.is(0));
        });
  cases("Reals accumulated(int which, const Scope<Real>& at)", Stage::kStep, all.size(),
        [&](auto& writer, std::size_t k) {
          return writer.number(at_share(all[k].argument, is_integral(k) ? 0.5 : 1));
        });
  cases("Bridge excursion_bridge(int which, const Scope<Real>& at)", Stage::kStep, all.size(),
        [&](auto& writer, std::size_t k) {
          return writer.list(read_at({bridges[k].variance_rate, bridges[k].standoff}));
        });
}

void ModelWriter::write_conditions() {
  const auto& conditions = system_.conditions;
  cases("bool absorbs(int which, int state)", Stage::kTable, conditions.size(),
        [&](auto&, std::size_t c) { return is_one_of(conditions[c].absorbed); });
  cases("bool has_rest(int which)", Stage::kTable, conditions.size(),
        [&](auto&, std::size_t c) { return conditions[c].rest.is(0) ? "false" : "true"; });
  cases("Truths rest_holds(int which, const Scope<Real>& at)", Stage::kStep, conditions.size(),
        [&](auto& writer, std::size_t c) { return writer.truth(at_share(conditions[c].rest, 1)); });
}

void ModelWriter::write_barriers() {
  using ForBarrier = std::function<std::string(FunctionWriter&, const Barrier&)>;
  const auto each = [&](std::string_view signature, const ForBarrier& result) {
    cases(signature, Stage::kStep, barriers_.size(),
          [&](auto& writer, std::size_t b) { return result(writer, barriers_[b].second); });
  };
  cases("BarrierTraits barrier(int which)", Stage::kTable, barriers_.size(),
        [&](auto&, std::size_t b) {
          const auto& [condition, barrier] = barriers_[b];
          return fmt::format("{{{}, {}, {}, {}, {}, {}}}", condition, barrier.state, barrier.strict,
                             barrier.moves(), !barrier.bridge.variance_rate.is(0),
                             barrier.gap.has_value());
        });
  each("BarrierLevel barrier_level(int which, const Scope<Real>& at)",
       [&](FunctionWriter& writer, const Barrier& barrier) {
         const Expr start = at_share(barrier.level, 0);
         const Expr end = at_share(barrier.level, 1);
         const std::array items{writer.number(barrier.side), writer.number(start),
                                writer.rounding_rest(start), writer.number(end),
                                writer.rounding_rest(end)};
         return fmt::format("{{{}}}", fmt::join(items, ", "));
       });
  each("Reals barrier_limit(int which, const Scope<Real>& at)",
       [&](auto& writer, const Barrier& barrier) {
         return barrier.gap || barrier.moves() ? "" : writer.number(in_scheme(limit_of(barrier)));
       });
  each("Bridge barrier_bridge(int which, const Scope<Real>& at, const Reals& counter)",
       [&](auto& writer, const Barrier& barrier) {
         return writer.list(read_at({barrier.bridge.variance_rate, barrier.bridge.standoff}));
       });
  each("Truths guard(int which, const Scope<Real>& at, const Reals& counter)",
       [&](auto& writer, const Barrier& barrier) {
         return barrier.guard.is(1) ? "!Truths{}" : writer.truth(at_share(barrier.guard, 0));
       });
  for (const int share : {0, 1})
    each(fmt::format("Reals gap_at_{}(int which, const Scope<Real>& at, const Reals& counter)",
                     share == 0 ? "start" : "end"),
         [&](auto& writer, const Barrier& barrier) {
           return barrier.gap ? writer.number(at_share(*barrier.gap, share)) : "";
         });
  cases("Array<Reals, kWieners> loadings(int which, const Scope<Real>& at, const Reals& counter)",
        Stage::kStep, system_.trigger_barriers.size(), [&](auto& writer, std::size_t w) {
          return writer.array(read_at(system_.trigger_barriers[w].loadings));
        });
}

}  // namespace shoal

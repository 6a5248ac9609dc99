#include "host/codegen/program.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/codegen/struct_writer.hpp"
#include "host/expression/rewrite.hpp"
#include "host/expression/time_series.hpp"

namespace shoal {
namespace {

using Stage = FunctionWriter::Stage;
using Trigger = Firing::Trigger;

/// The expression at a given share of the way through the step.
Expr at_share(const Expr& e, double share) {
  const Expr time = Expr::symbol(Kind::kTime);
  return substitute(e, time, time + share * Expr::symbol(Kind::kStepLength));
}

/// A test of the argument `state`.
std::string is_one_of(const std::vector<std::size_t>& states) {
  return states.empty() ? "false" : fmt::format("state == {}", fmt::join(states, " || state == "));
}

/// Says what the struct Model holds.
class Generator : StructWriter {
 public:
  Generator(const System& system, Precision precision)
      : StructWriter({precision, system.parameters, system.coordinates.size()}), system_(system) {
    for (std::size_t c = 0; c < system.conditions.size(); ++c)
      for (const Barrier& barrier : system.conditions[c].barriers)
        barriers_.emplace_back(c, barrier);
    for (const Tripwire& wire : system.tripwires)
      barriers_.emplace_back(wire.trigger, wire.barrier);
  }

  std::string write() && {
    write_sizes();
    write_noises();
    write_equations();
    write_accumulators();
    write_conditions();
    write_events();
    write_triggers();
    return fmt::format(
        "#pragma once\n\n#include \"kernels/data.hpp\"\n#include \"kernels/random/draws.hpp\"\n\n"
        "namespace shoal::kernels {{\n\nstruct Model {{\n{}}};\n\n}}\n",
        std::move(*this).finish());
  }

 private:
  void write_sizes() {
    constexpr std::array kSchemes{"Scheme::kHeun", "Scheme::kEuler", "Scheme::kMilstein"};
    constant("Scheme kScheme", kSchemes.at(static_cast<std::size_t>(system_.scheme)));
    count("kStartTimeInput", system_.dt_input() + 1);
    count("kStates", system_.coordinates.size());
    count("kWieners", system_.wieners);
    count("kNoises", system_.noises.size());
    count("kStepNormals", system_.step_normals());
    count("kAccumulators", system_.accumulators.size());
    count("kConditions", system_.conditions.size());
    count("kAbsorbingConditions", std::ranges::count_if(system_.conditions, [](const Condition& c) {
            return !c.absorbed.empty();
          }));
    count("kBarriers", barriers_.size() - system_.tripwires.size());
    count("kTripwires", system_.tripwires.size());
    count("kTriggers", system_.triggers.size());
    count("kSeries", system_.series.size());
    flag("kCutsSteps", system_.cuts_steps());
    flag("kRefines", system_.variant == Variant::kRefined);
    flag("kSplits", system_.variant == Variant::kSplitting);
  }

  void write_noises() {
    const auto& noises = system_.noises;
    cases("NoiseLaw noise_law(int which)", Stage::kTable, noises.size(), [&](auto&, std::size_t i) {
      if (noises[i].is_ou()) return "NoiseLaw::kOrnsteinUhlenbeck";
      return system_.cuts_steps(i) ? "NoiseLaw::kSwitchingThatCutsSteps" : "NoiseLaw::kSwitching";
    });
    cases("NoiseSetting noise_setting(int which, const Clock& at)", Stage::kTable, noises.size(),
          [&](auto& writer, std::size_t i) {
            const ColouredNoise& n = noises[i];
            return list(writer, {n.tau, n.variance, n.initial ? 0 : n.variance, n.mean,
                                 n.initial.value_or(n.mean), n.q, n.amplitude});
          });
    cases("int first_normal(int which)", Stage::kTable, noises.size(),
          [&](auto&, std::size_t i) { return fmt::to_string(system_.first_normal(i)); });
    flag("kHasChains",
         std::ranges::count(noises, ColouredNoise::Law::kMarkov, &ColouredNoise::law) > 0);
    cases("ChainTable chain(int which)", Stage::kTable, noises.size(), [&](auto&, std::size_t i) {
      return fmt::format("{{{}, {}}}", noises[i].values.size(), system_.chain_input(i));
    });
    const std::vector<std::size_t> correlated = system_.correlated_normals();
    count("kCorrelatedNormals", correlated.size());
    cases("int correlated_normal(int which)", Stage::kTable, correlated.size(),
          [&](auto&, std::size_t i) { return fmt::to_string(correlated[i]); });
  }

  void write_equations() {
    const auto& coordinates = system_.coordinates;
    const auto increment = [](std::size_t j) { return Expr::symbol(Kind::kIncrement, j); };
    std::vector<Expr> drifts;
    std::vector<Expr> shocks;
    std::vector<Expr> second_order;
    for (const Coordinate& coordinate : coordinates) {
      drifts.push_back(in_scheme(coordinate.drift));
      second_order.push_back(in_scheme(coordinate.second_order));
      Expr& shock = shocks.emplace_back();
      for (std::size_t j = 0; j < system_.wieners; ++j)
        shock = shock + in_scheme(coordinate.diffusion[j]) * increment(j);
    }
    std::vector<Expr> corrections(coordinates.size());
    for (const auto& [state, j, k, coefficient] : system_.milstein_terms)
      corrections[state] =
          corrections[state] + coefficient * (increment(j) * increment(k) -
                                              (j == k ? Expr::symbol(Kind::kPieceLength) : 0));

    cases("StateTraits state(int which)", Stage::kTable, coordinates.size(),
          [&](auto&, std::size_t i) {
            const Coordinate& c = coordinates[i];
            return fmt::format("{{{}, {}, {}, {}}}", c.logarithmic, c.truncated, c.moves,
                               !c.variance_rate.is(0));
          });
    function("Array<Reals, kStates> drift(const Scope<Real>& at)", Stage::kStep,
             [&](auto& writer) { return list(writer, drifts); });
    function("Array<Reals, kStates> diffusion(const Scope<Real>& at, const Reals* increments)",
             Stage::kStep, [&](auto& writer) { return list(writer, shocks); });
    function(
        "Array<Reals, kStates> milstein(const Scope<Real>& at, const Reals* increments, const "
        "Reals& length)",
        Stage::kStep, [&](auto& writer) { return list(writer, corrections); });
    flag("kHasSecondOrderTerms",
         !std::ranges::all_of(second_order, [](const Expr& e) { return e.is(0); }));
    flag("kUsesSigns",
         std::ranges::any_of(second_order, [](const Expr& e) { return e.uses(Kind::kSign); }));
    function(
        "Array<Reals, kStates> second_order(const Scope<Real>& at, const Reals* increments, const "
        "Reals* signs, const Reals& length)",
        Stage::kStep, [&](auto& writer) { return list(writer, second_order); });
  }

  void write_accumulators() {
    const auto& all = system_.accumulators;
    const auto is_integral = [&](std::size_t k) {
      return all[k].type == Accumulator::Type::kIntegral;
    };
    cases("AccumulatorTraits accumulator(int which)", Stage::kTable, all.size(),
          [&](auto&, std::size_t k) {
            if (is_integral(k)) return std::string("{0, -1}");
            const auto state = all[k].bridged_state();
            return fmt::format("{{{}, {}}}", all[k].type == Accumulator::Type::kLowest ? 1 : -1,
                               state ? static_cast<int>(*state) : -1);
          });
    cases("Reals accumulated(int which, const Scope<Real>& at)", Stage::kStep, all.size(),
          [&](auto& writer, std::size_t k) {
            return writer.number(at_share(all[k].argument, is_integral(k) ? 0.5 : 1));
          });
    cases("Reals excursion_variance_rate(int which, const Scope<Real>& at)", Stage::kStep,
          all.size(), [&](auto& writer, std::size_t k) {
            const auto state = all[k].bridged_state();
            return writer.number(state ? in_scheme(system_.coordinates[*state].variance_rate) : 0);
          });
  }

  void write_conditions() {
    const auto& conditions = system_.conditions;
    cases("bool absorbs(int which, int state)", Stage::kTable, conditions.size(),
          [&](auto&, std::size_t c) { return is_one_of(conditions[c].absorbed); });
    cases("bool has_rest(int which)", Stage::kTable, conditions.size(),
          [&](auto&, std::size_t c) { return conditions[c].rest.is(0) ? "false" : "true"; });
    cases(
        "Truths rest_holds(int which, const Scope<Real>& at)", Stage::kStep, conditions.size(),
        [&](auto& writer, std::size_t c) { return writer.truth(at_share(conditions[c].rest, 1)); });

    cases("BarrierTraits barrier(int which)", Stage::kTable, barriers_.size(),
          [&](auto&, std::size_t b) {
            const auto& [condition, barrier] = barriers_[b];
            return fmt::format("{{{}, {}, {}, {}}}", condition, barrier.state, barrier.strict,
                               barrier.level.uses(Kind::kTime));
          });
    cases("BarrierLevel barrier_level(int which, const Scope<Real>& at)", Stage::kStep,
          barriers_.size(), [&](FunctionWriter& writer, std::size_t b) {
            const Barrier& barrier = barriers_[b].second;
            const Expr end = at_share(barrier.level, 1);
            const std::array items{writer.number(barrier.side), writer.number(barrier.level),
                                   writer.rounding_rest(barrier.level), writer.number(end),
                                   writer.rounding_rest(end)};
            return fmt::format("{{{}}}", fmt::join(items, ", "));
          });
    cases("Reals barrier_variance_rate(int which, const Scope<Real>& at)", Stage::kStep,
          barriers_.size(), [&](auto& writer, std::size_t b) {
            return writer.number(in_scheme(barriers_[b].second.variance_rate));
          });
  }

  void write_events() {
    function("Jump<kStates> initial(const Scope<double>& at, const Occasion& occasion)",
             Stage::kEvent, [&](auto& writer) { return jump(writer, system_.start); });
    function("Array<Doubles, kSeries> series(const Scope<double>& at)", Stage::kEvent,
             [&](auto& writer) { return list(writer, system_.series); });
    cases("Jump<kStates> jump(int which, const Scope<double>& at, const Occasion& occasion)",
          Stage::kEvent, system_.impulses.size(), [&](auto& writer, std::size_t i) {
            const Firing& firing = system_.impulses[i];
            return firing.trigger == Trigger::kSchedule ? jump(writer, firing) : "";
          });
  }

  void write_triggers() {
    using ForFiring = std::function<std::string(FunctionWriter&, const Firing&)>;
    const auto each = [&](std::string_view signature, Stage stage, const ForFiring& result) {
      cases(signature, stage, system_.triggers.size(), [&](auto& writer, std::size_t k) {
        return result(writer, system_.impulses[system_.triggers[k]]);
      });
    };
    flag("kHasConditionTriggers",
         std::ranges::count(system_.impulses, Trigger::kCondition, &Firing::trigger) > 0);
    each("TriggerTraits trigger(int which)", Stage::kTable, [&](auto&, const Firing& firing) {
      return fmt::format("{{{}, {}}}", &firing - system_.impulses.data(),
                         firing.trigger == Trigger::kRate);
    });
    each("Reals rate(int which, const Scope<Real>& at, const Reals& counter)", Stage::kStep,
         [&](auto& writer, const Firing& firing) {
           return firing.trigger == Trigger::kRate ? writer.number(at_share(firing.signal, 0.5))
                                                   : "";
         });
    each("bool rate_moves(int which)", Stage::kTable, [&](auto&, const Firing& firing) {
      return fmt::to_string(system_.moves_between_events(firing.signal));
    });
    each("Doubles condition(int which, const Scope<double>& at, const Occasion& occasion)",
         Stage::kTriggered, [&](auto& writer, const Firing& firing) {
           return firing.trigger == Trigger::kCondition ? writer.number(choose(firing.signal, 1, 0))
                                                        : "";
         });
    each(
        "Jump<kStates> triggered_jump(int which, const Scope<double>& at, const Occasion& "
        "occasion)",
        Stage::kTriggered,
        [&](auto& writer, const Firing& firing) { return jump(writer, firing); });
    each("bool sets(int which, int state)", Stage::kTable, [&](auto&, const Firing& firing) {
      std::vector<std::size_t> states(firing.jumps.size());
      std::ranges::transform(firing.jumps, states.begin(), &Jump::state);
      return is_one_of(states);
    });
    cases("Array<Reals, kWieners> tripwire_direction(int which, const Scope<Real>& at)",
          Stage::kStep, system_.tripwires.size(), [&](auto& writer, std::size_t w) {
            std::vector<Expr> direction = system_.tripwires[w].direction;
            for (Expr& entry : direction) entry = in_scheme(entry);
            return list(writer, direction);
          });
  }

  std::string jump(FunctionWriter& writer, const Firing& firing) const {
    std::vector<Expr> position(system_.coordinates.size());
    for (std::size_t i = 0; i < position.size(); ++i)
      position[i] = Expr::symbol(Kind::kCoordinate, i);
    Expr clippings;
    for (const Jump& jump : firing.jumps) {
      position[jump.state] = jump.coordinate;
      clippings = clippings + jump.clipped;
    }
    const std::string moved = list(writer.for_firing(firing), position);
    return fmt::format("{{{}, {}}}", moved, writer.number(clippings));
  }

  Expr in_scheme(const Expr& e) const { return at_share(e, system_.coefficient_share()); }

  const System& system_;
  /// Each with its condition; then the tripwires, each with its trigger.
  std::vector<std::pair<std::size_t, Barrier>> barriers_;
};

std::vector<double> pack_data(const System& system) {
  std::vector<double> packed(3 * system.data.size());
  for (std::size_t entry = 0; const auto& series : system.data) {
    packed[entry++] = static_cast<double>(packed.size());
    packed[entry++] = static_cast<double>(series->times.size());
    packed[entry++] = series->interpolates ? 1 : 0;
    packed.insert(packed.end(), series->times.begin(), series->times.end());
    packed.insert(packed.end(), series->values.begin(), series->values.end());
  }
  return packed;
}

}  // namespace

Program generate_program(const System& system, Precision precision) {
  return {Generator(system, precision).write(),
          precision,
          system.save_rows(),
          system.coordinates.size() + system.wieners + system.noises.size() +
              system.accumulators.size(),
          !system.triggers.empty(),
          pack_data(system)};
}

}  // namespace shoal

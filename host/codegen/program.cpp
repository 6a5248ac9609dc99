#include "host/codegen/program.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "host/codegen/function_writer.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal {
namespace {

using Stage = FunctionWriter::Stage;
using Body = std::function<std::string(FunctionWriter&)>;
using Case = std::function<std::string(FunctionWriter&, std::size_t)>;

/// The expression at a given share of the way through the step.
Expr at_share(const Expr& e, double share) {
  const Expr time = Expr::symbol(Kind::kTime);
  return substitute(e, time, time + share * Expr::symbol(Kind::kStepLength));
}

std::string list(FunctionWriter& writer, const std::vector<Expr>& values) {
  std::vector<std::string> items;
  items.reserve(values.size());
  for (const Expr& value : values) items.push_back(writer.number(value));
  return fmt::format("{{{}}}", fmt::join(items, ", "));
}

/// Writes the struct Model, one member after another.
class Generator {
 public:
  Generator(const System& system, Precision precision)
      : system_(system),
        workspace_{precision, system.parameters, system.coordinates.size(), system.wieners} {
    for (std::size_t c = 0; c < system.conditions.size(); ++c)
      for (const Barrier& barrier : system.conditions[c].barriers)
        barriers_.emplace_back(c, barrier);
  }

  std::string write() && {
    write_sizes();
    write_noises();
    write_equations();
    write_accumulators();
    write_conditions();
    write_events();
    write_table("constants", "kConstants", "Real", workspace_.constants);
    write_table("step_coefficients", "kStepCoefficients", "Real", workspace_.step_coefficients);
    write_table("event_coefficients", "kEventCoefficients", "double",
                workspace_.event_coefficients);
    return fmt::format(
        "#pragma once\n\n#include \"kernels/vocabulary.hpp\"\n\nnamespace shoal::kernels {{\n\n"
        "struct Model {{\n{}}};\n\n}}\n",
        members_);
  }

 private:
  void write_sizes() {
    constexpr std::array kSchemes{"kHeun", "kEuler", "kMilstein"};
    members_ += fmt::format("  static constexpr Scheme kScheme = Scheme::{};\n",
                            kSchemes.at(static_cast<std::size_t>(system_.scheme)));
    count("kInputs", workspace_.parameters + workspace_.states + 2);
    count("kStates", workspace_.states);
    count("kWieners", system_.wieners);
    count("kNoises", system_.noises.size());
    count("kOuNoises", std::ranges::count(system_.noises, ColouredNoise::Law::kOrnsteinUhlenbeck,
                                          &ColouredNoise::law));
    count("kAccumulators", system_.accumulators.size());
    count("kConditions", system_.conditions.size());
    count("kAbsorbingConditions", std::ranges::count_if(system_.conditions, [](const Condition& c) {
            return !c.absorbed.empty();
          }));
    count("kBarriers", barriers_.size());
    count("kSeries", system_.series.size());
    members_ += fmt::format("  static constexpr bool kCutsSteps = {};\n", system_.cuts_steps());
  }

  void write_noises() {
    const auto& noises = system_.noises;
    cases("NoiseLaw noise_law(int which)", Stage::kTable, noises.size(), [&](auto&, std::size_t i) {
      if (noises[i].law == ColouredNoise::Law::kOrnsteinUhlenbeck)
        return "NoiseLaw::kOrnsteinUhlenbeck";
      return system_.cuts_steps(i) ? "NoiseLaw::kSwitchingThatCutsSteps" : "NoiseLaw::kSwitching";
    });
    cases("NoiseSetting noise_setting(int which, const Clock& at)", Stage::kTable, noises.size(),
          [&](auto& writer, std::size_t i) {
            const ColouredNoise& n = noises[i];
            return list(writer, {n.tau, n.variance, n.initial ? 0 : n.variance, n.mean,
                                 n.initial.value_or(n.mean), n.q, n.amplitude});
          });
  }

  void write_equations() {
    const auto& coordinates = system_.coordinates;
    const auto increment = [](std::size_t j) { return Expr::symbol(Kind::kIncrement, j); };
    std::vector<Expr> drifts;
    std::vector<Expr> shocks;
    for (const Coordinate& coordinate : coordinates) {
      drifts.push_back(in_scheme(coordinate.drift));
      Expr& shock = shocks.emplace_back();
      for (std::size_t j = 0; j < system_.wieners; ++j)
        shock = shock + in_scheme(coordinate.diffusion[j]) * increment(j);
    }
    std::vector<Expr> corrections(coordinates.size());
    for (const auto& [state, j, k, coefficient] : system_.milstein_terms)
      corrections[state] =
          corrections[state] +
          coefficient * (increment(j) * increment(k) - (j == k ? workspace_.piece_length() : 0));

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
          [&](auto&, std::size_t c) {
            const auto& states = conditions[c].absorbed;
            return states.empty() ? "false"
                                  : fmt::format("state == {}", fmt::join(states, " || state == "));
          });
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
    function("Array<Doubles, kStates> initial(const Scope<double>& at)", Stage::kEvent,
             [&](auto& writer) { return list(writer, system_.initial_coordinates()); });
    function("Array<Doubles, kSeries> series(const Scope<double>& at)", Stage::kEvent,
             [&](auto& writer) { return list(writer, system_.series); });
    cases("Jump<kStates> jump(int which, const Scope<double>& at)", Stage::kEvent,
          system_.impulses.size(), [&](auto& writer, std::size_t impulse) {
            std::vector<Expr> position(workspace_.states);
            for (std::size_t i = 0; i < workspace_.states; ++i)
              position[i] = Expr::symbol(Kind::kCoordinate, i);
            Expr clippings;
            for (const Jump& jump : system_.impulses[impulse]) {
              position[jump.state] = jump.coordinate;
              clippings = clippings + jump.clipped;
            }
            const std::string moved = list(writer, position);
            return fmt::format("{{{}, {}}}", moved, writer.number(clippings));
          });
  }

  void write_table(std::string_view name, std::string_view size, std::string_view type,
                   const Table& table) {
    count(size, table.cells().size());
    FunctionWriter writer(Stage::kTable, workspace_);
    std::string stores;
    for (std::size_t i = 0; const auto& [expr, rest] : table.cells())
      stores += fmt::format("    table[{}] = {}({}({}));\n", i++, type, rest ? "rounding_rest" : "",
                            writer.number(expr));
    members_ += fmt::format(
        "  SHOAL_INLINE static void {}(const Clock& at, Array<{}, {}>& table) {{\n{}{}  }}\n", name,
        type, size, writer.statements(), stores);
  }

  Expr in_scheme(const Expr& e) const { return at_share(e, system_.coefficient_share()); }

  void count(std::string_view name, std::size_t value) {
    members_ += fmt::format("  static constexpr int {} = {};\n", name, value);
  }

  std::string body(Stage stage, const Body& result) {
    FunctionWriter writer(stage, workspace_);
    const std::string returned = result(writer);
    return fmt::format("{}    return {};\n", writer.statements(), returned);
  }

  void function(std::string_view signature, Stage stage, const Body& result) {
    members_ +=
        fmt::format("  SHOAL_INLINE static {} {{\n{}  }}\n", signature, body(stage, result));
  }

  /// A function with one body for each value of its argument `which`.
  void cases(std::string_view signature, Stage stage, std::size_t number, const Case& result) {
    members_ += fmt::format("  SHOAL_INLINE static {} {{\n   switch (which) {{\n", signature);
    for (std::size_t i = 0; i < number; ++i)
      members_ +=
          fmt::format("   case {}: {{\n{}   }}\n", i,
                      body(stage, [&](FunctionWriter& writer) { return result(writer, i); }));
    members_ += "   default: __builtin_unreachable();\n   }\n  }\n";
  }

  const System& system_;
  Workspace workspace_;
  std::vector<std::pair<std::size_t, Barrier>> barriers_;  ///< Each with its condition.
  std::string members_;
};

}  // namespace

Program generate_program(const System& system, Precision precision) {
  return {Generator(system, precision).write(), precision, system.save_rows(),
          system.coordinates.size() + system.wieners + system.noises.size() +
              system.accumulators.size()};
}

}  // namespace shoal

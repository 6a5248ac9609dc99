#include <fmt/format.h>

#include <algorithm>

#include "host/codegen/model_writer.hpp"
#include "host/expression/rewrite.hpp"
#include "host/system/jacobian.hpp"

namespace shoal {

namespace {

const char* kernel_for(ColouredNoise::Law law, bool cuts_steps) {
  switch (law) {
    case ColouredNoise::Law::kOrnsteinUhlenbeck: return "kOrnsteinUhlenbeck";
    case ColouredNoise::Law::kSwitching:
    case ColouredNoise::Law::kMarkov: break;
  }
  return cuts_steps ? "kSwitchingThatCutsSteps" : "kSwitching";
}

}  // namespace

void ModelWriter::write_noises() {
  const auto& noises = system_.noises;
  cases("NoiseKernel noise_kernel(int which)", Stage::kTable, noises.size(),
        [&](auto&, std::size_t i) {
          return fmt::format("NoiseKernel::{}", kernel_for(noises[i].law, system_.cuts_steps(i)));
        });
  cases("NoiseSetting noise_setting(int which, const Clock& at)", Stage::kTable, noises.size(),
        [&](auto& writer, std::size_t i) {
          const ColouredNoise& n = noises[i];
          return writer.list(std::vector{n.tau, n.variance, n.initial ? 0 : n.variance, n.mean,
                                         n.initial.value_or(n.mean), n.q, n.amplitude});
        });
  cases("int first_normal(int which)", Stage::kTable, noises.size(),
        [&](auto&, std::size_t i) { return fmt::to_string(system_.first_normal(i)); });
  flag("kHasChains", std::ranges::any_of(noises, &ColouredNoise::is_chain));
  cases("ChainTable chain(int which)", Stage::kTable, noises.size(), [&](auto&, std::size_t i) {
    return fmt::format("{{U32({}), U32({})}}", noises[i].values.size(), system_.chain_input(i));
  });
  const std::vector<std::size_t> correlated = system_.correlated_normals();
  count("kCorrelatedNormals", correlated.size());
  cases("int correlated_normal(int which)", Stage::kTable, correlated.size(),
        [&](auto&, std::size_t i) { return fmt::to_string(correlated[i]); });
}

void ModelWriter::write_equations() {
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
    corrections[state] = corrections[state] +
                         in_scheme(coefficient) * (increment(j) * increment(k) -
                                                   (j == k ? system_.increment_variance(j) : 0));

  cases("StateTraits state(int which)", Stage::kTable, coordinates.size(),
        [&](auto&, std::size_t i) {
          const Coordinate& c = coordinates[i];
          return fmt::format("{{{}, {}, {}, {}, {}, {}}}", c.logarithmic, c.truncated, c.moves,
                             c.drains, c.slides, system_.has_floor(i));
        });
  function("Array<Reals, kStates> drift(const Scope<Real>& at)", Stage::kStep,
           [&](auto& writer) { return writer.array(drifts); });
  function("Array<Reals, kStates> diffusion(const Scope<Real>& at, const Reals* increments)",
           Stage::kStep, [&](auto& writer) { return writer.array(shocks); });
  function(
      "Array<Reals, kStates> milstein(const Scope<Real>& at, const Reals* increments, const "
      "Reals& length, const Reals& fading_length)",
      Stage::kStep, [&](auto& writer) { return writer.array(corrections); });
  flag("kHasSecondOrderTerms",
       !std::ranges::all_of(second_order, [](const Expr& e) { return e.is(0); }));
  flag("kUsesSigns",
       std::ranges::any_of(second_order, [](const Expr& e) { return e.uses(Kind::kSign); }));
  function(
      "Array<Reals, kStates> second_order(const Scope<Real>& at, const Reals* increments, const "
      "Reals* signs, const Reals& length, const Reals& fading_length)",
      Stage::kStep, [&](auto& writer) { return writer.array(second_order); });
}

void ModelWriter::write_slopes() {
  std::vector<Expr> slopes = drift_slopes(system_);
  flag("kHasSlopes", !slopes.empty());
  flag("kSlopesReadNoise", std::ranges::any_of(slopes, [](const Expr& e) {
         return e.uses(Kind::kNoise) || e.uses(Kind::kNoiseMean);
       }));
  function("Array<Reals, kStates> drift_slope(const Scope<Real>& at, const Reals* direction)",
           Stage::kStep, [&](auto& writer) {
             return writer.array(read_at(slopes), FunctionWriter::Use::kSeldom);
           });

  const bool is_implicit = traits_of(system_.scheme).is_implicit;
  const std::vector<Expr> all = is_implicit ? linearised_drift(system_) : std::vector<Expr>();
  const auto states = is_implicit ? std::ssize(system_.coordinates) : 0;
  const std::vector<Expr> drifts(all.begin(), all.begin() + states);
  const std::vector<Expr> jacobian(all.begin() + states, all.end());
  count("kImplicitStates", drifts.size());
  cases("Linearised<kStates, kImplicitStates> linearised(int which, const Scope<Real>& at)",
        Stage::kStep, is_implicit ? 2 : 0, [&](auto& writer, std::size_t stage) {
          const double share = stage == 0 ? kernels::kInnerStage : 1;
          const std::string first = writer.array(read_at(drifts, share));
          return fmt::format("{{{}, {}}}", first, writer.array(read_at(jacobian, share)));
        });
}

void ModelWriter::write_edges() {
  const auto& coordinates = system_.coordinates;
  count("kDrainingStates", std::ranges::count_if(coordinates, &Coordinate::drains));
  count("kSlidingStates", std::ranges::count_if(coordinates, &Coordinate::slides));
  cases("Reals inflow(int which, const Scope<Real>& at)", Stage::kStep, coordinates.size(),
        [&](auto& writer, std::size_t i) {
          if (!coordinates[i].slides) return std::string();
          const Expr itself = Expr::symbol(Kind::kCoordinate, i);
          return writer.number(in_scheme(substitute(coordinates[i].drift, itself, 0)));
        });

  const auto& walls = system_.walls;
  count("kWalls", walls.size());
  flag("kHasAbsorbingWalls", std::ranges::any_of(walls, &Wall::absorbs));
  cases("WallTraits wall(int which)", Stage::kTable, walls.size(), [&](auto&, std::size_t w) {
    return fmt::format("{{{}, {}, {}, {}, {}}}", walls[w].state, walls[w].side, walls[w].absorbs,
                       walls[w].is_given, !walls[w].variance_rate.is(0));
  });
  cases("Level wall_level(int which, const Scope<Real>& at)", Stage::kStep, walls.size(),
        [&](auto& writer, std::size_t w) {
          const std::string high = writer.number(walls[w].level);
          return fmt::format("{{{}, {}}}", high, writer.rounding_rest(walls[w].level));
        });
  cases("Doubles wide_wall_level(int which, const Scope<double>& at)", Stage::kEvent, walls.size(),
        [&](auto& writer, std::size_t w) { return writer.number(walls[w].level); });
  cases("Reals wall_variance_rate(int which, const Scope<Real>& at)", Stage::kStep, walls.size(),
        [&](auto& writer, std::size_t w) {
          return writer.number(in_scheme(walls[w].variance_rate));
        });

  const auto& fading = system_.fading_noises;
  count("kFadingNoises", fading.size());
  cases("FadingTraits fading_noise(int which)", Stage::kTable, fading.size(),
        [&](auto&, std::size_t n) {
          return fmt::format("{{{}, {}}}", fading[n].wiener, fading[n].state);
        });
  cases("Fading fading(int which, const Scope<Real>& at)", Stage::kStep, fading.size(),
        [&](auto& writer, std::size_t n) {
          const auto& [wiener, state, low, high, feedback] = fading[n];
          return writer.list(read_at({coordinates[state].diffusion[wiener], low, high, feedback}));
        });
  function("Truths near_edge(const Scope<Real>& at, const Reals& length)", Stage::kStep,
           [&](auto& writer) { return writer.truth(in_scheme(system_.near_edge)); });
}

}  // namespace shoal

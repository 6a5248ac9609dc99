#include "host/system/milstein.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <random>

#include "host/expression/derivative.hpp"
#include "host/expression/rewrite.hpp"
#include "host/model/effort.hpp"

namespace shoal {
namespace {

constexpr std::string_view kRemedy = R"(Use the scheme "heun" or "euler".)";

/// For noises j <= k: the change of this state's diffusion k along noise j, and of j along k.
using Brackets = std::map<std::pair<std::size_t, std::size_t>, std::pair<Expr, Expr>>;

Brackets brackets_of(const System& system, std::size_t state) {
  Brackets brackets;
  for (std::size_t k = 0; k < system.wieners; ++k) {
    const Expr& diffusion = system.coordinates[state].diffusion[k];
    for (const Expr& node : nodes_of({&diffusion, 1})) {
      if (!node.is_symbol(Kind::kCoordinate)) continue;
      const Expr slope = derivative(diffusion, node);
      for (std::size_t j = 0; j < system.wieners; ++j) {
        const Expr& push = system.coordinates[node.index()].diffusion[j];
        if (push.is(0)) continue;
        auto& pair = brackets[std::minmax(j, k)];
        Expr& total = j <= k ? pair.first : pair.second;
        // The product is 0 where `push` is 0, although the slope of sqrt(x) is infinite there.
        total = total + choose(equal(push, 0), 0, push * slope);
      }
    }
  }
  return brackets;
}

/// Compares two expressions at scattered states and times; symbolic equality is undecidable.
bool agree(const std::pair<Expr, Expr>& sides, const System& system, const Values& values,
           double t_start, double t_end) {
  constexpr int kProbes = 32;
  Tape tape(std::array{sides.first, sides.second});
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> unit;
  std::vector<double> position(system.coordinates.size());
  std::vector<double> noises(system.noises.size());
  for (int probe = 0; probe < kProbes; ++probe) {
    const double t = std::lerp(t_start, t_end, unit(generator));
    for (std::size_t i = 0; i < position.size(); ++i) {
      const double scale =
          probe % 2 == 0 || !std::isnormal(values.initial[i]) ? 1 : values.initial[i];
      const double x = scale * std::exp(6 * unit(generator) - 3);
      position[i] = system.coordinates[i].logarithmic ? std::log(x) : x;
    }
    for (double& noise : noises) noise = unit(generator) - 0.5;
    const auto both_sides = tape(values.bindings()
                                     .bind(Kind::kTime, &t)
                                     .bind(Kind::kCoordinate, position)
                                     .bind(Kind::kNoise, noises));
    if (std::abs(both_sides[0] - both_sides[1]) >
        1e-9 * (std::abs(both_sides[0]) + std::abs(both_sides[1])))
      return false;
  }
  return true;
}

}  // namespace

std::vector<MilsteinTerm> milstein_terms(const System& system) {
  std::vector<MilsteinTerm> terms;
  for (std::size_t state = 0; state < system.coordinates.size(); ++state)
    for (const auto& [noises, sides] : brackets_of(system, state))
      terms.push_back({state, noises.first, noises.second, (sides.first + sides.second) / 2});
  return terms;
}

void check_noise_commutes(const Model& model, const System& system, const Values& values,
                          double t_start, double t_end) {
  const WorkLimit effort = limit_effort(model.file);
  for (std::size_t state = 0; state < system.coordinates.size(); ++state) {
    if (!model.states[state].equation) continue;
    const Place& place = model.states[state].equation->place;
    for (const Expr& node : nodes_of(system.coordinates[state].diffusion))
      if (node.is_symbol(Kind::kNoise) && !system.cuts_steps(node.index()))
        place.refuse(fmt::format("milstein needs noise that commutes, but the strength of this "
                                 "white noise follows the separate diffusion '{}'",
                                 excerpt(model.noises[node.index()].name)),
                     kRemedy);
    for (const auto& [noises, sides] : brackets_of(system, state))
      if (noises.first != noises.second && !agree(sides, system, values, t_start, t_end))
        place.refuse(fmt::format("milstein needs noise that commutes, but here the order in which "
                                 "d{} and d{} act matters, which would need their Levy area",
                                 excerpt(model.wieners[noises.first]),
                                 excerpt(model.wieners[noises.second])),
                     kRemedy);
  }
}

}  // namespace shoal

#include "analysis/laws/noise_average.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/laws/symbols.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal::theory {
namespace {

LinearForm split_by_noise(const Expr& e) {
  return linear_form(e, [](const Expr& part) { return !part.uses(Kind::kNoise); });
}

bool is_nonlinear(const LinearForm::Term& term) { return term.atom.op() != Op::kSymbol; }

class Averager {
 public:
  explicit Averager(const Model& model) : model_(model) {}

  Expr mean(const Expr& e) {
    const LinearForm form = split_by_noise(e);
    if (std::ranges::none_of(form.terms, is_nonlinear)) return at_mean_noise(model_, e);
    Expr sum = form.offset;
    for (const LinearForm::Term& term : form.terms)
      sum = sum + term.coefficient * (is_nonlinear(term) ? over_first_noise(term.atom)
                                                         : at_mean_noise(model_, term.atom));
    return sum;
  }

 private:
  Expr over_first_noise(const Expr& atom) {
    const std::vector<std::size_t> noises = indices_in(atom, Kind::kNoise);
    refuse_correlated(noises);
    const std::size_t index = noises.front();
    const ColouredNoise& noise = model_.noises[index];
    const auto at = [&](const Expr& value) {
      constexpr int kMostTerms = 3000;
      if (++terms_ > kMostTerms)
        throw LeftOut("too many noises enter one term nonlinearly to average over them");
      return mean(substitute(atom, noise_symbol(index), value));
    };
    // A value that never occurs must not count, even if the term is undefined there.
    const auto weighted = [&](const Expr& probability, const Expr& value) {
      return choose(less(0, probability), probability * at(value), 0);
    };

    Expr sum;
    switch (noise.law) {
      case ColouredNoise::Law::kOrnsteinUhlenbeck:
        for (const NormalNode& node : normal_nodes()) {
          const Expr term = at(noise.mean + node.z * sqrt(noise.variance));
          sum = sum + node.weight *
                          (node.is_remote() ? choose(less(abs(term), INFINITY), term, 0) : term);
        }
        break;
      case ColouredNoise::Law::kSwitching:
        sum = weighted(noise.q, -noise.amplitude) + weighted(noise.q, noise.amplitude) +
              weighted(1 - 2 * noise.q, 0);
        break;
      case ColouredNoise::Law::kMarkov:
        for (std::size_t k = 0; k < noise.values.size(); ++k)
          sum = sum + weighted(stationary_probability(model_, index, k), noise.values[k]);
    }
    return sum;
  }

  void refuse_correlated(const std::vector<std::size_t>& noises) const {
    for (const auto& [first, second, rho] : model_.driver_correlations)
      if (std::ranges::count(noises, first) > 0 && std::ranges::count(noises, second) > 0)
        throw LeftOut(fmt::format("the correlated noises {} and {} enter one term nonlinearly",
                                  model_.noises[first].name, model_.noises[second].name));
  }

  const Model& model_;
  int terms_ = 0;
};

}  // namespace

std::optional<std::pair<std::size_t, std::size_t>> interacting_noises(
    std::span<const Expr> expressions) {
  std::optional<std::pair<std::size_t, std::size_t>> pair;
  for (const Expr& e : expressions)
    for (const LinearForm::Term& term : split_by_noise(e).terms)
      if (const auto noises = indices_in(term.atom, Kind::kNoise); noises.size() > 1)
        pair = {noises[0], noises[1]};
  return pair;
}

const std::vector<NormalNode>& normal_nodes() {
  static const std::vector<NormalNode> kNodes = [] {
    constexpr int kCount = 48;
    constexpr double kSpacing = 1. / 3;
    std::vector<NormalNode> nodes;
    double total = 0;
    for (int k = 0; k < kCount; ++k) {
      const double z = (k - (kCount - 1) / 2.) * kSpacing;
      total += nodes.emplace_back(NormalNode{z, std::exp(-z * z / 2)}).weight;
    }
    for (NormalNode& node : nodes) node.weight /= total;
    return nodes;
  }();
  return kNodes;
}

Expr averaged_over_noise(const Model& model, const Expr& e) {
  return e.uses(Kind::kNoise) ? Averager(model).mean(e) : e;
}

}  // namespace shoal::theory

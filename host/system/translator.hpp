#pragma once

#include <map>
#include <vector>

#include "host/system/system.hpp"

namespace shoal {

/// Rewrites a model's expressions in the coordinates of a system, whose kinds of coordinate must
/// be settled. It adds to the system the accumulators that running statistics need.
class Translator {
 public:
  Translator(const Model& model, System& system) : model_(model), system_(system) {}

  Expr operator()(const Expr& e);
  /// Compares two translated expressions.
  Expr compare(Op op, const Expr& a, const Expr& b) const;
  Jump jump(const Impulse::Assignment& assignment);
  /// Sets a state to a value that is already translated.
  Jump jump_to(std::size_t state, const Expr& target) const;

  const Model& model() const { return model_; }
  const System& system() const { return system_; }

 private:
  Expr symbol(const Expr& original);
  Expr running(const Running& statistic);
  Expr extreme(bool lowest, const Expr& e);
  bool switches_with_a_drift(const Expr& e) const;
  Expr accumulator(const Accumulator& wanted);

  const Model& model_;
  System& system_;
  /// The running statistics translated so far, which later ones may use.
  std::map<std::size_t, Expr> statistics_;
};

/// The parts of a model's expression that jump as its states move.
std::vector<Expr> switches_in(const Expr& e, const Model& model);

/// For each coloured noise, whether any of the expressions is not linear in it.
std::vector<bool> nonlinear_noises(std::span<const Expr> expressions, std::size_t noises);

/// Replaces the noises that are not `pointwise` by their means over the step.
Expr with_noise_means(const Expr& e, const std::vector<bool>& pointwise);

}  // namespace shoal

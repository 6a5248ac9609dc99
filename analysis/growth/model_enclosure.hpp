#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/expression/enclosure.hpp"
#include "host/model/values.hpp"

namespace shoal::theory {

using Bounds = Enclosure;

/// Interval arithmetic over every time, firing, draw and value of the coloured noises.
class ModelEnclosure {
 public:
  /// Keeps a pointer to the values.
  ModelEnclosure(const Model& model, const Values& values);

  Bounds operator()(const Expr& e, std::span<const Bounds> states) const;

  /// Whether a condition is shown to keep one truth value from some time on.
  bool settles(const Expr& condition, std::span<const Bounds> states) const;

  /// A state's initial value, as an expression that this class can bound.
  const Expr& start(std::size_t state) const { return starts_[state]; }

 private:
  void add_draws(std::span<const Draw> draws);
  std::optional<bool> truth(const Expr& condition, std::span<const Bounds> states) const;

  const Values* values_;
  Bounds time_;
  std::vector<Bounds> noises_;
  std::vector<Bounds> draws_;
  std::vector<Expr> starts_;
};

/// An expression of an impulse, with its draws numbered across the whole model, as ModelEnclosure
/// expects.
Expr with_draws_numbered(const Model& model, std::size_t impulse, const Expr& e);

}  // namespace shoal::theory

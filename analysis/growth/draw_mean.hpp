#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/model/model.hpp"

namespace shoal::theory {

/// A draw u is held as u, 1 - u, ln u and ln(1 - u). A beta law can put much of its weight nearer
/// to 0 or 1 than a double resolves, and there the last three cannot be had from the first.
inline constexpr std::size_t kFormsOfADraw = 4;

/// Rewrites an expression for draws that are bound in all their forms, one draw after another.
Expr in_forms_of_draws(std::span<const Draw> draws, const Expr& e);

/// A function of one draw, which it reads from `forms`.
struct DrawFunction {
  std::span<double, kFormsOfADraw> forms;
  std::function<double()> value;
  /// Numbers that stay the same wherever the function is smooth; empty if it always is.
  std::function<std::vector<double>()> branches;
  /// Whether the function reads ln u, as an exponential draw does, and so resolves all u near 0.
  bool reads_logarithm = false;
};

/// Whether an expression in the forms of draws reads the logarithm of draw number `draw`.
bool reads_logarithm(const Expr& e, std::size_t draw);

/// The mean of a logarithm `f` over one draw, to about 1e-9. It is minus infinity if `f` is minus
/// infinity with positive probability, and NaN if an argument is not finite. Throws LeftOut if the
/// mean cannot be found.
double mean_over_draw(Draw::Law law, std::span<const double> arguments, const DrawFunction& f);

}  // namespace shoal::theory

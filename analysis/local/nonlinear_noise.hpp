#pragma once

#include <functional>

#include "analysis/local/linearization.hpp"

namespace shoal::theory {

/// The drift near an equilibrium while one noise is held at a value.
using TermAtValue = std::function<LinearTerm(double)>;

/// Fills in how a noise that enters nonlinearly moves the drift: regime by regime, or for a
/// Gaussian noise as a series of Hermite polynomials. `mean` is the noise's own.
void expand_nonlinear_noise(const TermAtValue& term_at, double mean,
                            Linearization::Coloured& noise);

/// The value of each polynomial in Linearization::Coloured::harmonics, for a standard normal `z`.
template <class Number>
std::vector<Number> higher_hermite_values(const Number& z) {
  constexpr int kHighestOrder = 8;
  std::vector<Number> values{Number(1), z};
  for (int n = 1; n < kHighestOrder; ++n)
    values.push_back((z * values[n] - std::sqrt(n) * values[n - 1]) / std::sqrt(n + 1));
  return {values.begin() + 2, values.end()};
}

}  // namespace shoal::theory

#include "host/backends/reference/noise.hpp"

#include <cmath>

namespace shoal::reference {
namespace {

using kernels::Purpose;

/// (2x - 3 + 4 exp(-x) - exp(-2x)) / x^2, by its series where the terms cancel.
double integral_variance_factor(double x) {
  if (x > 0.1) return (2 * x - 3 + 4 * std::exp(-x) - std::exp(-2 * x)) / x / x;
  double sum = 0;
  double term = 0.5;  // (-x)^(n-2) / n!
  for (int n = 3; n < 16; ++n) {
    term *= -x / n;
    sum += (4 - (1 << n)) * term;
  }
  return sum;
}

}  // namespace

Noise::Noise(const ColouredNoise& noise, std::size_t index, const Bindings& parameters,
             const Stream& stream)
    : index_(index),
      tau_(evaluate(noise.tau, parameters)),
      variance_(evaluate(noise.variance, parameters)),
      mean_(evaluate(noise.mean, parameters)),
      q_(evaluate(noise.q, parameters)),
      amplitude_(evaluate(noise.amplitude, parameters)) {
  if (noise.law == ColouredNoise::Law::kSwitching) {
    redraw(stream);
  } else if (noise.initial) {
    value_ = evaluate(*noise.initial, parameters);
  } else {
    value_ = mean_ +
             std::sqrt(variance_) * stream.normal(Stream::block(Purpose::kOuStart, index, 0, 0), 0);
  }
}

/// The end value and the mean over the step are jointly normal given the start (Gillespie, Physical
/// Review E 54, 2084, 1996); this is the Cholesky factor of their covariance for unit variance.
double Noise::diffuse(double h, double first_normal, double second_normal) {
  const double x = h / tau_;
  const double lost = -std::expm1(-x);
  const double value_weight = std::sqrt(-std::expm1(-2 * x));
  const double shared_weight = lost * (lost / x) / value_weight;
  const double own_weight =
      std::sqrt(std::max(0.0, integral_variance_factor(x) - shared_weight * shared_weight));

  const double deviation = std::sqrt(variance_);
  const double start = value_ - mean_;
  value_ += deviation * value_weight * first_normal - start * lost;
  return h * (mean_ + start * lost / x +
              deviation * (shared_weight * first_normal + own_weight * second_normal));
}

double Noise::switch_through(double h, const Stream& stream) {
  double integral = 0;
  while (wait_ < h) {
    integral += value_ * wait_;
    h -= wait_;
    redraw(stream);
  }
  wait_ -= h;
  return integral + value_ * h;
}

void Noise::pass(double h, bool due, const Stream& stream) {
  wait_ -= h;
  if (due) redraw(stream);
}

void Noise::redraw(const Stream& stream) {
  const std::uint64_t block = Stream::block(Purpose::kSwitching, index_, 0, switches_++);
  const double choice = stream.uniform(block, 0);
  value_ = 0;
  if (choice <= q_) value_ = -amplitude_;
  if (choice > 1 - q_) value_ = amplitude_;
  wait_ = -tau_ * std::log(stream.uniform(block, 1));
}

}  // namespace shoal::reference

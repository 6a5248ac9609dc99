#include "host/backends/reference/noise.hpp"

#include <algorithm>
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

/// The end value and the mean over a step of x correlation times are jointly normal given the start
/// (Gillespie, Physical Review E 54, 2084, 1996). This is the Cholesky factor of their covariance,
/// for unit variance.
struct OuStep {
  explicit OuStep(double x)
      : lost(-std::expm1(-x)),
        value_weight(std::sqrt(-std::expm1(-2 * x))),
        shared_weight(lost * (lost / x) / value_weight),
        own_weight(
            std::sqrt(std::max(0.0, integral_variance_factor(x) - shared_weight * shared_weight))) {
  }

  double lost;
  double value_weight;
  double shared_weight;
  double own_weight;
};

}  // namespace

Noise::Noise(const ColouredNoise& noise, std::size_t index, const Bindings& parameters,
             std::span<const double> chain, const Stream& stream, double start_normal)
    : index_(index),
      tau_(evaluate(noise.tau, parameters)),
      variance_(evaluate(noise.variance, parameters)),
      mean_(evaluate(noise.mean, parameters)),
      q_(evaluate(noise.q, parameters)),
      amplitude_(evaluate(noise.amplitude, parameters)),
      chain_(chain),
      layout_{static_cast<std::uint32_t>(noise.values.size())},
      level_(layout_.size) {
  switch (noise.law) {
    case ColouredNoise::Law::kOrnsteinUhlenbeck:
      value_ = noise.initial ? evaluate(*noise.initial, parameters)
                             : mean_ + std::sqrt(variance_) * start_normal;
      break;
    case ColouredNoise::Law::kSwitching:
    case ColouredNoise::Law::kMarkov: redraw(stream); break;
  }
}

double Noise::diffuse(double h, double first_normal, double second_normal) {
  const double x = h / tau_;
  const OuStep step(x);
  const double deviation = std::sqrt(variance_);
  const double start = value_ - mean_;
  value_ += deviation * step.value_weight * first_normal - start * step.lost;
  return h * (mean_ + start * step.lost / x +
              deviation * (step.shared_weight * first_normal + step.own_weight * second_normal));
}

std::array<double, 4> Noise::refined(double half, const std::array<double, 4>& normals) const {
  const auto [value, mean, third, fourth] = normals;
  const double x = half / tau_;
  const OuStep step(x);
  const double kept = 1 - step.lost;
  const double length = std::hypot(1, kept);
  // Given both ends, the whole step's mean has two random parts: the value in the middle, and the
  // sum of the independent parts of the two halves' means.
  const double angle =
      std::atan2(step.own_weight / std::numbers::sqrt2, step.shared_weight / length);
  const double middle = mean * std::cos(angle) + third * std::sin(angle);
  const double sum = mean * std::sin(angle) - third * std::cos(angle);
  return {(kept * value + middle) / length, (sum + fourth) / std::numbers::sqrt2,
          (value - kept * middle) / length, (sum - fourth) / std::numbers::sqrt2};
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
  const Stream::Block block = stream.at(Purpose::kSwitching, index_, 0, switches_++);
  const double choice = block.uniform(0);
  if (chain_.empty()) {
    value_ = 0;
    if (choice <= q_) value_ = -amplitude_;
    if (choice > 1 - q_) value_ = amplitude_;
  } else {
    const auto cumulative = chain_.subspan(layout_.next(level_), layout_.size - 1);
    level_ = std::ranges::lower_bound(cumulative, choice) - cumulative.begin();
    value_ = chain_[layout_.value(level_)];
  }
  wait_ = -mean_wait() * std::log(block.uniform(1));
}

void Noise::renew(const Stream& stream) {
  wait_ = -mean_wait() * std::log(stream.at(Purpose::kSwitching, index_, 0, switches_).uniform(2));
}

double Noise::mean_wait() const {
  return chain_.empty() ? tau_ : chain_[layout_.mean_wait(level_)];
}

}  // namespace shoal::reference

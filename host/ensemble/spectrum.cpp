#include "host/ensemble/spectrum.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/numerics/left_out.hpp"
#include "analysis/numerics/matrix.hpp"
#include "host/system/jacobian.hpp"

namespace shoal {

void Rates::include(const Rates& other) {
  fastest = std::max(fastest, other.fastest);
  if (other.undamped > undamped) undamped_state = other.undamped_state;
  undamped = std::max(undamped, other.undamped);
}

Spectrum::Spectrum(const System& system) : system_(&system), linearised_(linearised_drift(system)) {
  std::vector<Expr> means;
  means.reserve(system.noises.size());
  for (const ColouredNoise& noise : system.noises)
    means.push_back(noise.values.empty() ? noise.mean : noise.values.front());
  noise_means_ = Tape(means);
}

Rates Spectrum::at(Bindings constants, double time, std::span<const double> states) {
  std::vector<double> position(states.begin(), states.end());
  for (std::size_t i = 0; i < position.size(); ++i)
    if (system_->coordinates[i].logarithmic) position[i] = std::log(position[i]);
  const auto noises = noise_means_(constants);
  const auto values = linearised_(constants.bind(Kind::kTime, &time)
                                      .bind(Kind::kCoordinate, position)
                                      .bind(Kind::kNoise, noises)
                                      .bind(Kind::kNoiseMean, noises));
  const theory::Index size = std::ssize(position);
  drift_.assign(values.begin(), values.begin() + size);
  theory::Matrix jacobian(size, size);
  for (theory::Index i = 0; i < size; ++i) {
    const bool is_absent =
        states[i] == 0 && (system_->coordinates[i].logarithmic || values[i] == 0);
    for (theory::Index j = 0; j < size; ++j) {
      const double entry = values[(i + 1) * size + j];
      jacobian(i, j) = is_absent || !std::isfinite(entry) ? 0 : entry;
    }
  }
  Rates rates;
  try {
    for (const std::complex<double>& value : theory::eigenvalues(jacobian)) {
      rates.fastest = std::max(rates.fastest, std::abs(value));
      if (value.real() > -std::abs(value) / 2)
        rates.undamped = std::max(rates.undamped, std::abs(value));
    }
  } catch (const theory::LeftOut&) {
    return {};
  }
  jacobian.diagonal().maxCoeff(&rates.undamped_state);
  return rates;
}

double Spectrum::fastest_within(const Bindings& constants, double time,
                                std::span<const double> states, double step) {
  constexpr double kLargestLeap = 20;
  const double at_start = at(constants, time, states).fastest;
  std::vector<double> next(states.begin(), states.end());
  for (std::size_t i = 0; const Coordinate& coordinate : system_->coordinates) {
    const double change = step * drift_[i];
    double& x = next[i++];
    x = coordinate.logarithmic ? x * std::exp(std::min(change, kLargestLeap)) : x + change;
    if (coordinate.truncated) x = std::max(x, 0.0);
  }
  return std::max(at_start, at(constants, time, next).fastest);
}

}  // namespace shoal

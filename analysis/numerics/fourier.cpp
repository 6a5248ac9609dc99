#include "analysis/numerics/fourier.hpp"

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <complex>

namespace shoal {

struct Fourier::Work {
  Eigen::FFT<double> fft;
  std::vector<double> padded;
  std::vector<std::complex<double>> half;
};

Fourier::Fourier(std::size_t size) : work_(std::make_unique<Work>()) {
  work_->fft.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  work_->padded.resize(size);
  work_->half.resize(size / 2 + 1);
}

Fourier::~Fourier() = default;

void Fourier::add_power(std::span<const double> values, std::span<double> power) {
  auto& [fft, padded, half] = *work_;
  std::fill(std::ranges::copy(values, padded.begin()).out, padded.end(), 0);
  fft.fwd(half.data(), padded.data(), std::ssize(padded));
  for (std::size_t k = 0; k < half.size(); ++k) power[k] += std::norm(half[k]);
}

std::vector<double> Fourier::lagged_products(std::span<const double> power) {
  auto& [fft, padded, half] = *work_;
  std::ranges::copy(power, half.begin());
  fft.inv(padded.data(), half.data(), std::ssize(padded));
  return padded;
}

}  // namespace shoal

// The workloads as a researcher writes them in C++: one path at a time, with <random>. The
// arguments are those of the Numba peer, and `ends` receives each path's first population.

#include <array>
#include <cmath>
#include <numbers>
#include <random>

namespace {

std::mt19937 generator(1);

float normal() {
  static std::normal_distribution<float> distribution;
  return distribution(generator);
}

/// Switches at the first step after its waiting time.
class Trichotomous {
 public:
  explicit Trichotomous(float amplitude) : amplitude_(amplitude) {}

  float next(float dt) {
    if (wait_ <= 0) {
      const float share = std::uniform_real_distribution<float>()(generator);
      value_ = amplitude_ * (static_cast<float>(share > 0.7f) - static_cast<float>(share < 0.3f));
      wait_ += std::exponential_distribution<float>(1.f / 3)(generator);
    }
    wait_ -= dt;
    return value_;
  }

 private:
  float amplitude_;
  float value_ = 0;
  float wait_ = 0;
};

/// Moves an Ornstein-Uhlenbeck noise on, and returns its mean over the step.
float advance(float& value, const float* factors) {
  const float start = value;
  value = factors[1] * start + factors[2] * normal();
  return factors[3] * (start + value) + factors[4] * normal();
}

}  // namespace

extern "C" {

void invasion(float* ends, int paths, int steps, float dt, const float* seasons, const float* cull,
              const float* noise) {
  const int steps_per_impulse = static_cast<int>(std::lround(1 / dt));
  const float root = std::sqrt(dt);
  for (int path = 0; path < paths; ++path) {
    float u = std::log(3.f);
    float v = std::log(0.1f);
    for (int k = 0; k < steps / steps_per_impulse; ++k) {
      const float wave = 0.05f * std::sin(std::numbers::pi_v<float> * static_cast<float>(k) / 3);
      if (k > 0) u += std::log(0.95f + wave);
      if (k > 0) v += std::log(1 - (k >= 16 ? cull[path] : 0) + wave);
      for (int n = k * steps_per_impulse; n < (k + 1) * steps_per_impulse; ++n) {
        const float s = seasons[n];
        const float x = std::exp(u);
        const float y = std::exp(v);
        const float sigma = noise[path] * (1 + s);
        const float base = 0.1f * s - sigma * sigma / 2;
        u += (0.35f + base - (0.1f + 0.05f * s) * x - 0.2f * (1 + s) * y) * dt +
             sigma * root * normal();
        v += (0.2f + base - 0.1f * (1 + s) * y / x) * dt + sigma * root * normal();
      }
    }
    ends[path] = std::exp(u);
  }
}

void harrison(float* ends, int paths, int steps, float dt, const float* amplitudes) {
  for (int path = 0; path < paths; ++path) {
    float u = std::log(0.6f);
    float v = std::log(3.f);
    Trichotomous first(amplitudes[0]);
    Trichotomous second(amplitudes[1]);
    for (int n = 0; n < steps; ++n) {
      const float x = std::exp(u);
      const float y = std::exp(v);
      const float saturation = 1 / (1 + 0.1f * y);
      u += (1.5f + first.next(dt) - 0.1f * x - 0.6f * y * saturation) * dt;
      v += (-0.2f + second.next(dt) + 0.4f * x * saturation) * dt;
    }
    ends[path] = std::exp(u);
  }
}

void gompertz(float* ends, int paths, int steps, float dt, const float* a, const float* b) {
  for (int path = 0; path < paths; ++path) {
    float u = 6;
    float v = 4;
    float e1 = a[0] * normal();
    float e2 = b[0] * normal();
    for (int n = 0; n < steps; ++n) {
      const float first = 3.84f + advance(e1, a) - 0.5f * u - 0.21f * v;
      v += (16 + advance(e2, b) - 2.5f * v - u) * dt;
      u += first * dt;
    }
    ends[path] = std::exp(u);
  }
}

void gbm(float* ends, int paths, int steps, float dt) {
  const float spread = 0.01f * std::sqrt(dt);
  for (int path = 0; path < paths; ++path) {
    std::array<float, 3> u{};
    for (int n = 0; n < steps; ++n)
      for (float& state : u) state += 1.49995f * dt + spread * normal();
    ends[path] = 0.1f * std::exp(u[0]);
  }
}

void community(float* ends, int paths, int steps, float dt, const float* matrix) {
  constexpr int kSpecies = 20;
  const float spread = 0.1f * std::sqrt(dt);
  for (int path = 0; path < paths; ++path) {
    std::array<float, kSpecies> u{};
    std::array<float, kSpecies> x{};
    u.fill(std::log(0.1f));
    for (int n = 0; n < steps; ++n) {
      for (int i = 0; i < kSpecies; ++i) x[i] = std::exp(u[i]);
      for (int i = 0; i < kSpecies; ++i) {
        float rate = 0.995f;
        for (int j = 0; j < kSpecies; ++j) rate -= matrix[i * kSpecies + j] * x[j];
        u[i] += rate * dt + spread * normal();
      }
    }
    ends[path] = std::exp(u[0]);
  }
}
}

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/laws/noise_law.hpp"
#include "analysis/local/equilibria.hpp"

namespace shoal::theory {

/// A term of the equations near an equilibrium: forcing + jacobian * deviation.
struct LinearTerm {
  Vector forcing;
  Matrix jacobian;
};

/// The equations near an equilibrium, to first order in the deviations.
/// A present population's deviation is relative, (x - x*)/x*; the others are absolute. This
/// rescales the file's coordinates and leaves every growth rate as it is. A derivative that does
/// not exist is NaN.
struct Linearization {
  struct Coloured {
    std::string name;
    ColouredNoise::Law law;
    double tau;
    double variance;
    double q;
    double amplitude;
    std::optional<double> initial;  ///< The initial value minus the mean.
    LinearTerm drift;               ///< Per unit of the noise.
    /// Set for a Markov chain, and for switching noise that enters nonlinearly.
    std::optional<Regimes> regimes;

    // Only a noise that enters the drift nonlinearly has the rest.
    bool is_nonlinear = false;
    /// The drift in each regime, less its mean. `drift` is then 0.
    std::vector<LinearTerm> by_regime;
    /// For Gaussian noise, the coefficients of the normalised Hermite polynomials of order 2 and
    /// up. That of order n acts as a separate noise, whose correlation time is tau/n.
    std::vector<LinearTerm> harmonics;
    bool has_rough_mean = false;  ///< The drift has a jump or a pole in the noise.

    /// What the noise adds to the drift in one of its regimes.
    LinearTerm in_regime(std::size_t k) const;
    double stationary_variance() const;
  };
  struct White {
    struct Modulation {
      std::size_t noise;
      LinearTerm term;  ///< Per unit of that coloured noise.
    };
    LinearTerm diffusion;
    std::vector<Modulation> modulations;
  };

  Equilibrium equilibrium;
  Vector scale;  ///< The unit of each deviation.
  Matrix jacobian;
  std::vector<Coloured> coloured;
  std::vector<NoiseCovariance> covariances;  ///< Among the coloured noises.
  std::vector<White> white;
  /// Why the effects of the coloured noises do not add up, if they do not. Each one's terms are
  /// then averaged over the others.
  std::string interaction;
  /// For each coordinate that is not absent, the derivative of the Jacobian along it. Both are in
  /// log coordinates. It is empty if the model has no noise.
  std::vector<Matrix> curvature;
  std::string obstacle;  ///< Why the noises' terms are missing, if they are.
  /// The period of a map, whose Jacobian is that of its change over one period; otherwise 0.
  double period = 0;
  Matrix totals;  ///< The conserved totals, in rows and in the file's units.

  /// The rates at which deviations that keep the totals grow and turn. For a map they are the
  /// logarithms of its multipliers, divided by the period. Throws LeftOut at a singular point.
  Spectrum spectrum() const;
  /// Throws LeftOut at a singular point.
  bool is_stable() const;
  /// Throws LeftOut unless the noises' terms are there.
  void require_noise_terms() const;
  /// The initial state as a deviation. Throws LeftOut if it is random.
  Vector initial_deviation(const Values& values) const;
  /// Whether a coloured noise multiplies the deviations, rather than only adding to them.
  bool multiplies(std::size_t noise) const;
};

/// Holds a model's derivatives, to linearise it at any equilibrium.
class Linearizer {
 public:
  explicit Linearizer(const Model& model);

  /// The values must have passed through with_noise_laws.
  Linearization operator()(const Values& values, const Equilibrium& equilibrium);

 private:
  struct WhiteFields {
    Field diffusion;
    std::vector<std::pair<std::size_t, Field>> by_noise;
  };
  void add_drift_fields(const Model& model);
  void add_white_fields(const Model& model);
  Linearization::Coloured coloured(std::size_t j, const Values& values, const Equilibrium& at);
  std::vector<Matrix> curvature(const Values& values, const Equilibrium& at);

  std::vector<ColouredNoise> noises_;
  std::vector<DriverCorrelation> correlations_;
  Field drift_;
  /// For a linear noise, the drift's derivative by it. For any other, the drift with that noise at
  /// the value of one further parameter.
  std::vector<Field> drift_by_noise_;
  std::vector<bool> is_nonlinear_;
  std::string interaction_;
  std::vector<WhiteFields> white_;
  std::string obstacle_;
};

}  // namespace shoal::theory

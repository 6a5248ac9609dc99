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

/// The equations near an equilibrium, to first order in the deviations and in each coloured noise.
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
    /// Set for a Markov chain, in place of the numbers above.
    std::optional<Regimes> regimes;
  };
  struct White {
    struct Modulation {
      std::size_t noise;
      Matrix jacobian;  ///< Per unit of that coloured noise.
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
  std::string obstacle;  ///< Why the noises' terms are missing, if they are.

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

  /// The values must hold the means of the chains.
  Linearization operator()(const Values& values, const Equilibrium& equilibrium);

 private:
  struct WhiteFields {
    Field diffusion;
    std::vector<std::pair<std::size_t, Field>> by_noise;
  };
  std::vector<ColouredNoise> noises_;
  std::vector<DriverCorrelation> correlations_;
  Field drift_;
  std::vector<Field> drift_by_noise_;
  std::vector<WhiteFields> white_;
  std::string obstacle_;
};

}  // namespace shoal::theory

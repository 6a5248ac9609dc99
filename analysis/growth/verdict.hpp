#pragma once

#include <span>
#include <string>
#include <vector>

#include "analysis/growth/density_dependence.hpp"

namespace shoal::theory {

struct Verdict {
  enum class Outcome {
    kNotDecided,
    kDiesOut,   ///< With probability 1, the population tends to 0.
    kPersists,  ///< With probability 1, the population does not tend to 0.
  };
  Outcome outcome = Outcome::kNotDecided;
  std::string reason;
};

/// Turns growth indices into verdicts, where comparison with the origin can be proved. The
/// arguments are set out in docs/theory.md.
class VerdictProver {
 public:
  explicit VerdictProver(const Model& model);

  /// One verdict for each state. An index is NaN where there is none, as for a variable.
  std::vector<Verdict> operator()(const Model& model, const Values& values,
                                  std::span<const double> indices);

 private:
  std::vector<Prepared<DensityDependence>> dependences_;
};

}  // namespace shoal::theory

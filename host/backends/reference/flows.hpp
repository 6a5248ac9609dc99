#pragma once

#include <vector>

#include "host/backends/reference/domain.hpp"

namespace shoal::reference {

/// The drift, and how a population that runs empty limits it.
class Flows {
 public:
  /// Just above 0.
  static constexpr double kTrace = 1e-30;

  explicit Flows(const System& system);

  /// With the noises of `moment`.
  std::span<const double> drift(const Point& point, const Stretch& stretch, const Moment& moment,
                                const std::vector<double>& position);
  /// Lifts the sliding populations at 0 that have something to pass on to just above it.
  void open_outflows(const Path& path, const Point& point, const Stretch& stretch,
                     const Domain& domain, const Moment& moment, std::vector<double>& position);
  /// Withholds from the move's change, which the drift made at its first stage or at both, the
  /// share of their outflows that populations do not have.
  void limit_outflows(const Path& path, const Point& point, const Stretch& stretch, int stages,
                      Move& move);

 private:
  /// What the move's change would gain if that population were empty.
  std::vector<double> relief_from(std::size_t state, const Path& path, const Point& point,
                                  const Stretch& stretch, int stages, const Move& move);

  const System* system_;
  std::size_t sliding_passes_;
  std::size_t draining_passes_;
  Tape drift_;
  Tape noise_at_zero_;  ///< The variance rate of each state there.
};

}  // namespace shoal::reference

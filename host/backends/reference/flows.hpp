#pragma once

#include <vector>

#include "host/backends/reference/domain.hpp"

namespace shoal::reference {

/// The drift, and how a population that runs empty limits it.
class Flows {
 public:
  /// A value just above 0, at which a population's outflows are still open.
  static constexpr double kTrace = 1e-30;

  explicit Flows(const System& system);

  /// The drift at `position`, with the noises of `moment`.
  std::span<const double> drift(const Point& point, const Stretch& stretch, const Moment& moment,
                                const std::vector<double>& position);
  /// Sets each sliding population that is at 0 to kTrace, if it has something to pass on.
  void open_outflows(const Path& path, const Point& point, const Stretch& stretch,
                     const Domain& domain, const Moment& moment, std::vector<double>& position);
  /// Reduces the outflows in the move's change to what the populations have. The change must come
  /// from the drift alone, read at `stages` stages (1 or 2).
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
  Tape noise_at_zero_;  ///< The variance rate of each state at 0.
};

}  // namespace shoal::reference

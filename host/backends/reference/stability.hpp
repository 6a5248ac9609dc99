#pragma once

#include <vector>

#include "host/backends/reference/path.hpp"

namespace shoal::reference {

/// Looks for evidence that explicit steps are unstable, in the steps that kernels/launch.hpp names.
class Stability {
 public:
  explicit Stability(const System& system);

  /// Path::now must be at the stretch's end, before the walls are applied.
  void examine(Path& path, const Point& point, const Stretch& stretch, const Move& move);

 private:
  /// The stretch's length times the Jacobian's largest eigenvalue; 0 if that is small or positive.
  struct Reach {
    double size = 0;
    std::size_t state = 0;
    bool overflows = false;
  };
  Reach reach_at(const Point& point, const Stretch& stretch, const std::vector<double>& position,
                 const std::vector<double>& unit);
  bool is_suspect(const Path& path, const Stretch& stretch) const;

  const System* system_;
  bool has_slopes_ = false;
  Tape slopes_;
};

}  // namespace shoal::reference

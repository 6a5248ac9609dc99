#pragma once

#include "kernels/path/path.hpp"

namespace shoal::kernels {

/// A path in double precision, as impulses, their conditions and saves see it.
struct WidePath {
  Array<Doubles, Model::kStates> position;
  Array<Doubles, Model::kNoises> noise;
  Array<Doubles, Model::kAccumulators> running;

  SHOAL_INLINE WidePath(const Path& path, const Step& step)
      : position(path.position.widened()),
        noise(path.noise.widened()),
        running(path.running.widened()) {
    // A chain's value is read again in double precision, so that `regime == 0.3` can hold.
    for (int i = 0; Model::kHasChains && i < Model::kNoises; ++i) {
      const ChainTable chain = Model::chain(i);
      for (U32 level = 0; level < chain.size; ++level)
        noise[i] = select(convert<double>(path.level[i]) == level,
                          Doubles(step.segment.inputs[chain.value(level)]), noise[i]);
    }
    // A state on a wall gets the wall's level in double precision, so that `x >= K` can hold there.
    for (int w = 0; kSingle && w < Model::kWalls; ++w) {
      const Doubles level = Model::wide_wall_level(w, scope(step));
      Doubles& x = position[Model::wall(w).state];
      x = select(abs(x - level) < abs(level) * 0x1p-45, level, x);
    }
  }

  SHOAL_INLINE Scope<double> scope(const Step& step) const {
    return {nullptr,       step.segment.coefficients.data(), position.data(), noise.data(), nullptr,
            running.data()};
  }
};

}  // namespace shoal::kernels

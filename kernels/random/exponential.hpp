#pragma once

#include "kernels/lanes/lanes.hpp"

namespace shoal::kernels {

/// -ln uniform(word). Small values keep their relative accuracy in single precision too, since they
/// decide how often rare events occur.
template <class T>
SHOAL_INLINE Lanes<T> exponential(const Words& word) {
  if constexpr (sizeof(T) == sizeof(double)) {
    return scaled_log(uniform<T>(word), T{-1});
  } else {
    // The uniform, less 1 if it is above a half. Both of its ends are then close to 0.
    const Lanes<T> centred =
        fma(convert<T>(convert<int>(word)), Lanes<T>(T{0x1p-32}), Lanes<T>(T{0x1p-33}));
    const Lanes<T> level = select(centred < 0, centred + 1, centred);
    constexpr T kSeries[] = {-1, T{1} / 2, T{-1} / 3, T{1} / 4, T{-1} / 5};
    return select(1 - T{0x1p-5} < level, centred * polynomial(centred, kSeries),
                  scaled_log(level, T{-1}));
  }
}

}  // namespace shoal::kernels

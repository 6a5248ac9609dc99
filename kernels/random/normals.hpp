#pragma once

#include "kernels/random/addresses.hpp"
#include "kernels/random/philox.hpp"

namespace shoal::kernels {

template <class T>
SHOAL_INLINE Lanes<T> squared_radius(const Words& radial, T variance) {
  return scaled_log(uniform<T>(radial), -2 * variance);
}

template <class T>
SHOAL_INLINE void turn(const Lanes<T>& radius, const Words& angular, Lanes<T>& first,
                       Lanes<T>& second) {
  Lanes<T> sine;
  Lanes<T> cosine;
  sincos_of_word(angular, sine, cosine);
  first = radius * sine;
  second = radius * cosine;
}

/// Two normals, in cuRAND's order. No pair of words makes them infinite.
template <class T>
SHOAL_INLINE void box_muller(const Words& radial, const Words& angular, Lanes<T>& first,
                             Lanes<T>& second, T variance = 1) {
  turn<T>(sqrt(squared_radius(radial, variance)), angular, first, second);
}

template <class T>
SHOAL_INLINE Lanes<T> first_normal(const Block& words) {
  Lanes<T> first;
  Lanes<T> second;
  box_muller<T>(words[0], words[1], first, second);
  return first;
}

template <class T>
SHOAL_ROUTINE void draw_normals(const Stream& stream, U32 lower, U32 upper,
                                Array<Lanes<T>, 4>& normals, T variance = 1) {
  const Block words = philox(stream, lower, upper);
  for (int i = 0; i < 4; i += 2)
    box_muller<T>(words[i], words[i + 1], normals[i], normals[i + 1], variance);
}

}  // namespace shoal::kernels

#pragma once

#include "kernels/portability.hpp"

namespace shoal::kernels {

template <class T, int N>
struct Array {
  T items[N];

  SHOAL_INLINE T& operator[](int i) { return items[i]; }
  SHOAL_INLINE const T& operator[](int i) const { return items[i]; }
  SHOAL_INLINE const T* data() const { return items; }
};

#ifdef SHOAL_LARGE_MODEL
/// A long array is copied in a loop. NVRTC would write each copy out, and take minutes over them.
template <class T, int N>
  requires(N > 64)
struct Array<T, N> {
  T items[N];

  Array() = default;
  SHOAL_INLINE Array(const Array& other) { *this = other; }
  SHOAL_INLINE Array& operator=(const Array& other) {
    SHOAL_KEEP_LOOP
    for (int i = 0; i < N; ++i) items[i] = other.items[i];
    return *this;
  }

  SHOAL_INLINE T& operator[](int i) { return items[i]; }
  SHOAL_INLINE const T& operator[](int i) const { return items[i]; }
  SHOAL_INLINE const T* data() const { return items; }
};
#endif

/// The empty array, for a feature that the model lacks. Loops over it never run.
template <class T>
struct Array<T, 0> {
  // A plain copy would carry the byte of this empty type in a GPU's register.
  // NOLINTBEGIN(modernize-use-equals-default)
  Array() = default;
  SHOAL_INLINE Array(const Array& /*other*/) {}
  SHOAL_INLINE Array& operator=(const Array& /*other*/) { return *this; }
  // NOLINTEND(modernize-use-equals-default)

  SHOAL_INLINE T& operator[](int /*i*/) const { __builtin_unreachable(); }
  SHOAL_INLINE const T* data() const { return nullptr; }
};

}  // namespace shoal::kernels

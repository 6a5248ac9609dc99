#pragma once

#include "kernels/path/path.hpp"

// On the CPU a path is one lane of each field of a group, so a clone is made field by field.

namespace shoal::kernels {

/// Stands for a field of any type, so that the fields of a struct can be counted.
template <class>
struct AnyField {
  template <class T>
  operator T() const;
};

template <class Whole, class... Fields>
constexpr bool kHasAtLeast = requires { Whole{AnyField<Fields>{}...}; };

struct LaneCopier {
  int from_lane;
  int to_lane;

  template <class T>
  SHOAL_INLINE void operator()(const Pack<T>& from, Pack<T>& to) const {
    to.set_lane(to_lane, from.lane(from_lane));
  }

  template <class T, int N>
  SHOAL_INLINE void operator()(const Array<T, N>& from, Array<T, N>& to) const {
    for (int i = 0; i < N; ++i) (*this)(from[i], to[i]);
  }

  template <int N>
  SHOAL_INLINE void operator()(const Sums<N>& from, Sums<N>& to) const {
    each(from, to, &Sums<N>::high, &Sums<N>::low);
  }

  SHOAL_INLINE void operator()(const Trigger& from, Trigger& to) const {
    each(from, to, &Trigger::phase, &Trigger::hazard, &Trigger::firings);
  }

  SHOAL_INLINE void operator()(const Events& from, Events& to) const {
    each(from, to, &Events::count, &Events::clock, &Events::spent, &Events::checked_at);
  }

  SHOAL_INLINE void operator()(const Path& from, Path& to) const {
    each(from, to, &Path::position, &Path::noise, &Path::wait, &Path::switches, &Path::level,
         &Path::triggers, &Path::events, &Path::running, &Path::extinct_at, &Path::failed_at);
  }

  template <class Whole, class... Members>
  SHOAL_INLINE void each(const Whole& from, Whole& to, Members... members) const {
    static_assert(kHasAtLeast<Whole, Members...> && !kHasAtLeast<Whole, Members..., void>,
                  "A clone must copy every field. Name the new one in LaneCopier.");
    ((*this)(from.*members, to.*members), ...);
  }
};

}  // namespace shoal::kernels

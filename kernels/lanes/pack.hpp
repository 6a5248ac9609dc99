#pragma once

#include "kernels/lanes/scalar.hpp"
#include "kernels/lanes/target.hpp"

// Lanes on a CPU: a pack of several hardware vectors, whose independent chains of instructions
// hide each other's latency. SHOAL_WAYS is the number of vectors in a pack of 32-bit values.

#ifndef SHOAL_WAYS
#define SHOAL_WAYS 4
#endif

// A small model can afford to have all its loops written out, which keeps a path in registers.
#ifdef SHOAL_SMALL_MODEL
#undef SHOAL_UNROLL
#define SHOAL_UNROLL _Pragma("GCC unroll 64")
#endif

/// Repeats a statement for each vector `i` of a pack of T. A loop would do the same, but would keep
/// packs in memory until late in the optimiser, which makes compiling several times slower.
// clang-format off
#define SHOAL_EACH_VECTOR(T, ...)                                          \
  SHOAL_FOR_VECTOR(T, 0, __VA_ARGS__) SHOAL_FOR_VECTOR(T, 1, __VA_ARGS__) \
  SHOAL_FOR_VECTOR(T, 2, __VA_ARGS__) SHOAL_FOR_VECTOR(T, 3, __VA_ARGS__) \
  SHOAL_FOR_VECTOR(T, 4, __VA_ARGS__) SHOAL_FOR_VECTOR(T, 5, __VA_ARGS__) \
  SHOAL_FOR_VECTOR(T, 6, __VA_ARGS__) SHOAL_FOR_VECTOR(T, 7, __VA_ARGS__)
// clang-format on
#define SHOAL_FOR_VECTOR(T, index, ...)                     \
  if constexpr (constexpr int i = index; i < kVectors<T>) { \
    __VA_ARGS__;                                            \
  }

namespace shoal::kernels {

constexpr int kLanes = SHOAL_WAYS * target::kVectorBytes / 4;
/// A pack of few vectors draws several random blocks at once, to have enough independent work.
constexpr int kBlocksAbreast = target::kVectorBytes / kLanes;
template <class T>
constexpr int kVectors = SHOAL_WAYS * static_cast<int>(sizeof(T)) / 4;

template <class T>
struct Mask {
  target::Flags v[kVectors<T>];

  SHOAL_INLINE friend Mask operator&&(const Mask& a, const Mask& b) {
    Mask r;
    SHOAL_EACH_VECTOR(T, r.v[i] = a.v[i] & b.v[i])
    return r;
  }
  SHOAL_INLINE friend Mask operator||(const Mask& a, const Mask& b) {
    Mask r;
    SHOAL_EACH_VECTOR(T, r.v[i] = a.v[i] | b.v[i])
    return r;
  }
  SHOAL_INLINE friend Mask operator!(const Mask& a) {
    Mask r;
    SHOAL_EACH_VECTOR(T, r.v[i] = target::invert<T>(a.v[i]))
    return r;
  }
  SHOAL_INLINE friend bool any(const Mask& a) {
    target::Flags joined{};
    SHOAL_EACH_VECTOR(T, joined |= a.v[i])
    return target::any(joined);
  }
};

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are a type and an operator.
#define SHOAL_PACK_OPERATOR(Result, op, expression)                      \
  SHOAL_INLINE friend Result operator op(const Pack& a, const Pack& b) { \
    Result r;                                                            \
    SHOAL_EACH_VECTOR(T, r.v[i] = expression)                            \
    return r;                                                            \
  }
// NOLINTEND(bugprone-macro-parentheses)

template <class T>
struct Pack {
  using Vector = target::Vector<T>;
  static constexpr int kPerVector = target::kVectorBytes / sizeof(T);

  Vector v[kVectors<T>];

  Pack() = default;
  // Subtracting zero, unlike adding it, keeps the sign of a zero.
  SHOAL_INLINE Pack(T value){SHOAL_EACH_VECTOR(T, v[i] = value - Vector{})}

  SHOAL_INLINE T lane(int index) const {
    return v[index / kPerVector][index % kPerVector];
  }
  SHOAL_INLINE void set_lane(int index, T value) {
    v[index / kPerVector][index % kPerVector] = value;
  }

  SHOAL_PACK_OPERATOR(Pack, +, a.v[i] + b.v[i])
  SHOAL_PACK_OPERATOR(Pack, -, a.v[i] - b.v[i])
  SHOAL_PACK_OPERATOR(Pack, *, a.v[i] * b.v[i])
  SHOAL_PACK_OPERATOR(Pack, /, a.v[i] / b.v[i])
  SHOAL_PACK_OPERATOR(Pack, &, a.v[i] & b.v[i])
  SHOAL_PACK_OPERATOR(Pack, |, a.v[i] | b.v[i])
  SHOAL_PACK_OPERATOR(Pack, ^, a.v[i] ^ b.v[i])
  SHOAL_PACK_OPERATOR(Mask<T>, <, target::less(a.v[i], b.v[i]))
  SHOAL_PACK_OPERATOR(Mask<T>, <=, target::at_most(a.v[i], b.v[i]))
  SHOAL_PACK_OPERATOR(Mask<T>, ==, target::equal(a.v[i], b.v[i]))

  SHOAL_INLINE friend Pack operator-(Pack a) {
    SHOAL_EACH_VECTOR(T, a.v[i] = -a.v[i])
    return a;
  }
  SHOAL_INLINE friend Pack operator<<(Pack a, int bits) {
    SHOAL_EACH_VECTOR(T, a.v[i] <<= bits)
    return a;
  }
  SHOAL_INLINE friend Pack operator>>(Pack a, int bits) {
    SHOAL_EACH_VECTOR(T, a.v[i] >>= bits)
    return a;
  }
  SHOAL_INLINE friend Pack select(const Mask<T>& mask, const Pack& then, const Pack& otherwise) {
    Pack r;
    SHOAL_EACH_VECTOR(T, r.v[i] = target::select(mask.v[i], then.v[i], otherwise.v[i]))
    return r;
  }
  SHOAL_INLINE friend Pack fma(const Pack& a, const Pack& b, const Pack& c) {
    Pack r;
    SHOAL_EACH_VECTOR(T, r.v[i] = target::fma(a.v[i], b.v[i], c.v[i]))
    return r;
  }
  /// NaN stays NaN.
  SHOAL_INLINE friend Pack clamp(const Pack& x, const Pack& low, const Pack& high) {
    Pack r;
    SHOAL_EACH_VECTOR(T, r.v[i] = target::min(target::max(x.v[i], low.v[i]), high.v[i]))
    return r;
  }
  SHOAL_INLINE friend Pack sqrt(const Pack& x) {
    Pack r;
    SHOAL_EACH_VECTOR(T, r.v[i] = target::sqrt(x.v[i]))
    return r;
  }
  SHOAL_INLINE friend Pack floor(const Pack& x) {
    Pack r;
    SHOAL_EACH_VECTOR(T, r.v[i] = target::floor(x.v[i]))
    return r;
  }
};

#undef SHOAL_PACK_OPERATOR

template <class T>
using Lanes = Pack<T>;

// As those of lanes.hpp, but in the form that compiles to one instruction.
template <class T>
SHOAL_INLINE Pack<T> min(const Pack<T>& a, const Pack<T>& b) {
  Pack<T> r;
  SHOAL_EACH_VECTOR(T, r.v[i] = target::min(a.v[i], b.v[i]))
  return r;
}

template <class T>
SHOAL_INLINE Pack<T> max(const Pack<T>& a, const Pack<T>& b) {
  Pack<T> r;
  SHOAL_EACH_VECTOR(T, r.v[i] = target::max(a.v[i], b.v[i]))
  return r;
}

template <class T>
SHOAL_INLINE Mask<T> either_at_most(const Pack<T>& a, const Pack<T>& b, const Pack<T>& limit) {
  return min(a, b) <= limit;
}

/// The same bits as another type of the same size.
template <class To, class From>
SHOAL_INLINE Pack<To> reinterpret(const Pack<From>& x) {
  Pack<To> r;
  SHOAL_EACH_VECTOR(To, r.v[i] = target::as<target::Vector<To>>(x.v[i]))
  return r;
}

template <class A, class B>
constexpr bool kIsSame = false;
template <class A>
constexpr bool kIsSame<A, A> = true;

template <class To, class From>
SHOAL_INLINE Pack<To> convert(const Pack<From>& x) {
  using Wider = decltype(To{} + From{});
  Pack<To> r;
  if constexpr (sizeof(To) == sizeof(From)) {
    SHOAL_EACH_VECTOR(To, r.v[i] = __builtin_convertvector(x.v[i], target::Vector<To>))
  } else if constexpr (kIsSame<To, double> && kIsSame<From, float>) {
    SHOAL_EACH_VECTOR(float, r.v[2 * i] = target::lower_half(x.v[i]);
                      r.v[2 * i + 1] = target::upper_half(x.v[i]))
  } else if constexpr (kIsSame<To, float> && kIsSame<From, double>) {
    SHOAL_EACH_VECTOR(float, r.v[i] = target::from_halves(x.v[2 * i], x.v[2 * i + 1]))
  } else {
    // A vector of the wider type corresponds to half a vector of the narrower.
    constexpr int kCount = Pack<Wider>::kPerVector;
    SHOAL_EACH_VECTOR(Wider, {
      target::Vector<From, kCount * sizeof(From)> source;
      __builtin_memcpy(&source, reinterpret_cast<const char*>(&x) + i * sizeof(source),
                       sizeof(source));
      const auto result = __builtin_convertvector(source, target::Vector<To, kCount * sizeof(To)>);
      __builtin_memcpy(reinterpret_cast<char*>(&r) + i * sizeof(result), &result, sizeof(result));
    })
  }
  return r;
}

SHOAL_INLINE void multiply_wide(const Pack<U32>& a, U32 b, Pack<U32>& high, Pack<U32>& low) {
  SHOAL_EACH_VECTOR(U32, target::multiply_wide(a.v[i], b, high.v[i], low.v[i]))
}

/// Replaces each NaN by a function of plain numbers, for rare work that vectors cannot share.
template <class Function, class... Arguments>
SHOAL_INLINE Pack<double> where_undefined(Pack<double> x, const Function& function,
                                          const Arguments&... arguments) {
  if (!any(!(x <= kInfinity))) return x;
  for (int i = 0; i < kLanes; ++i)
    if (__builtin_isnan(x.lane(i))) x.set_lane(i, function(arguments.lane(i)...));
  return x;
}

/// Applies a function of plain numbers, for work that vectors cannot share.
template <class Function, class... Others>
SHOAL_ROUTINE Pack<double> each_lane(const Function& function, Pack<double> first,
                                     const Others&... others) {
  for (int i = 0; i < kLanes; ++i) first.set_lane(i, function(first.lane(i), others.lane(i)...));
  return first;
}

SHOAL_INLINE Pack<U32> consecutive(U32 first) {
  Pack<U32> r(0);
  for (int index = 0; index < kLanes; ++index) r.set_lane(index, first + index);
  return r;
}

SHOAL_INLINE void store(const Pack<double>& x, double* destination) {
  SHOAL_EACH_VECTOR(double, __builtin_memcpy(&destination[i * U64{Pack<double>::kPerVector}],
                                             &x.v[i], sizeof(x.v[i])))
}

}  // namespace shoal::kernels

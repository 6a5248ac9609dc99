#pragma once

#include "kernels/portability.hpp"

namespace shoal::kernels::target {

#if defined(__AVX512DQ__)
constexpr int kVectorBytes = 64;
#elif defined(__AVX2__) && defined(__FMA__)
constexpr int kVectorBytes = 32;
#else
constexpr int kVectorBytes = 16;
#endif

template <class T, int Bytes>
struct VectorType {
  // GCC ignores the attribute on an alias of a dependent type.
  typedef T Type __attribute__((vector_size(Bytes)));  // NOLINT(modernize-use-using)
};
template <class T, int Bytes = kVectorBytes>
using Vector = typename VectorType<T, Bytes>::Type;  // NOLINT(readability-redundant-typename)

using Floats = Vector<float>;
using Doubles = Vector<double>;
using Uints = Vector<U32>;

template <class To, class From>
SHOAL_INLINE To as(const From& bits) {
  return __builtin_bit_cast(To, bits);
}

/// While an instance exists, subnormal numbers count as zero on x86, where they are very slow.
class FlushSubnormals {
#ifdef __x86_64__
 public:
  FlushSubnormals() { __builtin_ia32_ldmxcsr(saved_ | 0x8040); }
  ~FlushSubnormals() { __builtin_ia32_ldmxcsr(saved_); }

 private:
  unsigned saved_ = __builtin_ia32_stmxcsr();
#endif
};

}  // namespace shoal::kernels::target

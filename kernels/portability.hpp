#pragma once

// The little that kernels need from the language, without any standard header: they are compiled
// at run time, by the system's compiler and by NVRTC.

#if defined(__CUDACC_RTC__)
#define SHOAL_INLINE __device__ __forceinline__
#define SHOAL_ROUTINE __device__ __forceinline__
#define SHOAL_UNROLL _Pragma("unroll")
#elif defined(__CUDACC__)
#define SHOAL_INLINE __host__ __device__ __forceinline__
#define SHOAL_ROUTINE __host__ __device__ __forceinline__
#define SHOAL_UNROLL _Pragma("unroll")
#else
#define SHOAL_INLINE [[gnu::always_inline]] inline
// On the CPU a call costs little beside many vectors of work, and saves much compile time.
#define SHOAL_ROUTINE [[gnu::noinline]] inline
#define SHOAL_UNROLL _Pragma("GCC unroll 4")
#endif

namespace shoal::kernels {

using U32 = unsigned;
using U64 = unsigned long long;

#ifdef __CUDACC_RTC__
constexpr double kInfinity = __builtin_huge_val();
constexpr double kNotANumber = __builtin_nan("");
#else
inline constexpr double kInfinity = __builtin_inf();
inline constexpr double kNotANumber = __builtin_nan("");
#endif

template <class T, int N>
struct Array {
  T items[N];

  SHOAL_INLINE T& operator[](int i) { return items[i]; }
  SHOAL_INLINE const T& operator[](int i) const { return items[i]; }
  SHOAL_INLINE const T* data() const { return items; }
};

/// Models may lack a feature altogether; loops over it then never run.
template <class T>
struct Array<T, 0> {
  SHOAL_INLINE T& operator[](int /*i*/) const { __builtin_unreachable(); }
  SHOAL_INLINE const T* data() const { return nullptr; }
};

}  // namespace shoal::kernels

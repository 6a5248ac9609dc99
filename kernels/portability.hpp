#pragma once

// The little that kernels need from the language, without any standard header: they are compiled
// at run time, by the system's compiler and by NVRTC.

#if defined(__CUDACC_RTC__)
#define SHOAL_INLINE __device__ __forceinline__
#define SHOAL_ROUTINE __device__ __forceinline__
#define SHOAL_UNROLL _Pragma("unroll")
#define SHOAL_KEEP_LOOP _Pragma("unroll 1")
#elif defined(__CUDACC__)
#define SHOAL_INLINE __host__ __device__ __forceinline__
#define SHOAL_ROUTINE __host__ __device__ __forceinline__
#define SHOAL_UNROLL _Pragma("unroll")
#define SHOAL_KEEP_LOOP _Pragma("unroll 1")
#else
#define SHOAL_INLINE [[gnu::always_inline]] inline
// On the CPU a call costs little beside many vectors of work, and saves much compile time.
#define SHOAL_ROUTINE [[gnu::noinline]] inline
#define SHOAL_UNROLL _Pragma("GCC unroll 4")
#define SHOAL_KEEP_LOOP _Pragma("GCC unroll 1")
#endif

namespace shoal::kernels {

using U32 = unsigned;
using U64 = unsigned long long;

#ifdef __CUDACC_RTC__
constexpr double kInfinity = __builtin_bit_cast(double, 0x7FF0000000000000);
constexpr double kNotANumber = __builtin_bit_cast(double, 0x7FF8000000000000);
#else
constexpr double kInfinity = __builtin_inf();
constexpr double kNotANumber = __builtin_nan("");
#endif

}  // namespace shoal::kernels

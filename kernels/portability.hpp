#pragma once

// The little that kernels need from the language, without any standard header: they are compiled
// at run time, by the system's compiler and by NVRTC.

// SHOAL_UNROLL is for loops over a model's parts, SHOAL_TABLE_LOOP for those over the tables of its
// arithmetic, and SHOAL_UNROLL_FEW for those whose few turns do not grow with the model.

#if defined(__CUDACC_RTC__) || defined(__CUDACC__)
#ifdef __CUDACC_RTC__
#define SHOAL_INLINE __device__ __forceinline__
#else
#define SHOAL_INLINE __host__ __device__ __forceinline__
#endif
#define SHOAL_ROUTINE SHOAL_INLINE
#define SHOAL_UNROLL_FEW _Pragma("unroll")
#define SHOAL_KEEP_LOOP _Pragma("unroll 1")
// Unrolling keeps a path in registers. A large one does not fit them, and would take minutes.
#ifdef SHOAL_LARGE_MODEL
#define SHOAL_UNROLL SHOAL_KEEP_LOOP
#else
#define SHOAL_UNROLL SHOAL_UNROLL_FEW
#endif
#define SHOAL_TABLE_LOOP SHOAL_UNROLL
#else
#define SHOAL_INLINE [[gnu::always_inline]] inline
// On the CPU a call costs little beside many vectors of work, and saves much compile time.
#define SHOAL_ROUTINE [[gnu::noinline]] inline
#define SHOAL_UNROLL_FEW _Pragma("GCC unroll 8")
#define SHOAL_KEEP_LOOP _Pragma("GCC unroll 1")
#define SHOAL_UNROLL _Pragma("GCC unroll 4")
#define SHOAL_TABLE_LOOP SHOAL_KEEP_LOOP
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

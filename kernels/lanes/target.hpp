#pragma once

// One hardware vector, and the few operations on it that vector extensions lack or compile badly.
// Only the headers in targets/ know instruction sets.

#if defined(__AVX512DQ__)
#include "kernels/lanes/targets/avx512.hpp"
#elif defined(__AVX2__) && defined(__FMA__)
#include "kernels/lanes/targets/avx2.hpp"
#elif defined(__aarch64__)
#include "kernels/lanes/targets/neon.hpp"
#else
#include "kernels/lanes/targets/generic.hpp"
#endif

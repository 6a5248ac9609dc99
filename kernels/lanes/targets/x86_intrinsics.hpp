#pragma once

#ifdef __clang__
#include <immintrin.h>
#else
// GCC takes most of a second to read all of immintrin.h, so only these parts are included.
// clang-format off
#define _IMMINTRIN_H_INCLUDED
#include <smmintrin.h>
#include <avxintrin.h>
#include <avx2intrin.h>
#include <fmaintrin.h>
#ifdef __AVX512DQ__
#include <avx512fintrin.h>
#include <avx512dqintrin.h>
#endif
// clang-format on
#endif

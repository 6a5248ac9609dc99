#pragma once

#include "kernels/schemes/euler.hpp"
#include "kernels/schemes/heun.hpp"
#include "kernels/schemes/implicit.hpp"
#include "kernels/schemes/milstein.hpp"

namespace shoal::kernels {

template <int N>
constexpr bool kFirstSchemesHaveKernels =
    kFirstSchemesHaveKernels<N - 1> && requires(Path path, Step step, Piece piece) {
      move_by(Using<static_cast<Scheme>(N - 1)>{}, path, step, piece);
    };
template <>
inline constexpr bool kFirstSchemesHaveKernels<0> = true;

static_assert(kFirstSchemesHaveKernels<count_schemes()>,
              "Each scheme needs a file that defines its move_by, and is included here.");

}  // namespace shoal::kernels

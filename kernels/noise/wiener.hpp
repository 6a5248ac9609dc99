#pragma once

#include "kernels/path/path.hpp"
#include "kernels/random/normals.hpp"

// What a piece of a step draws for the Wiener processes, beyond the step's increments.

namespace shoal::kernels {

SHOAL_INLINE Wieners piece_normals(const Step& step, Purpose purpose, U32 piece,
                                   const Reals& deviation) {
  Wieners scaled;
  Array<Reals, 4> normals{};
  SHOAL_UNROLL
  for (int j = 0; j < Model::kWieners; ++j) {
    if (j % 4 == 0)
      draw_normals<Real>(step.stream, step.number, upper_address(purpose, j / 4, piece), normals);
    scaled[j] = deviation * normals[j % 4];
  }
  return scaled;
}

/// Draws the piece's share of the increments that remain, by the Brownian bridge.
SHOAL_INLINE void split_increments(const Step& step, const Reals& remaining, const Truths& cut,
                                   const Wieners& increments, Piece& piece) {
  piece.increments = increments;
  if (Model::kWieners == 0 || !any(cut)) return;
  const Reals share = piece.length / remaining;
  const Wieners detour = piece_normals(step, Purpose::kBridgeSplit, piece.number,
                                       sqrt(share * (remaining - piece.length)));
  SHOAL_UNROLL
  for (int j = 0; j < Model::kWieners; ++j)
    piece.increments[j] = select(cut, fma(share, increments[j], detour[j]), increments[j]);
}

/// For each Wiener process, the square root of the piece's length with a random sign.
SHOAL_INLINE Wieners random_signs(const Step& step, const Piece& piece) {
  const Reals size = sqrt(piece.length);
  Wieners signs;
  Block words{};
  SHOAL_UNROLL
  for (int j = 0; j < Model::kWieners; ++j) {
    if (j % 128 == 0)
      words =
          philox(step.stream, step.number, upper_address(Purpose::kAreas, j / 128, piece.number));
    signs[j] = fma(convert<Real>(words[j / 32 % 4] >> j % 32 & 1), size + size, -size);
  }
  return piece.without_fading(signs);
}

}  // namespace shoal::kernels

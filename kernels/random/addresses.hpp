#pragma once

#include "kernels/portability.hpp"

// Every use of random numbers, and the block of a path's stream that it reads. Purposes never
// share a block, so a new condition or observable changes no path.

namespace shoal::kernels {

enum class Purpose : U64 {
  kIncrements = 0,  ///< Normals, four to a block. Per step: one per Wiener, then two per OU.
  kSwitching = 1,   ///< By noise and switch: word 0 gives the value, 1 the wait, 2 a clone's wait.
  kLowPassage = 2,  ///< By state, piece and four steps: a word for the lowest point of each bridge.
  kBridgeSplit = 3,   ///< By four Wieners, piece and step: normals that divide a step's increments.
  kOuStart = 4,       ///< By noise: the first normal gives the stationary draw.
  kAreas = 5,         ///< By 128 Wieners, piece and step: a random sign in each bit.
  kHazard = 6,        ///< By trigger and firing: word 0 gives the hazard up to that firing.
  kDraw = 7,          ///< By attempt, draw (in the piece's place) and firing. Normals share blocks.
  kTouchTime = 8,     ///< By state, piece and step: a normal, and word 2, place a bridge's touch.
  kTouchNoise = 9,    ///< By four Wieners, piece and step: normals for increments up to a touch.
  kRefinement = 10,   ///< Like kIncrements: normals that divide a step's noise between its halves.
  kSelection = 11,    ///< In a repeat's first particle: word 0 offsets the systematic resampling.
  kHighPassage = 12,  ///< Like kLowPassage, for the highest points.
  kEvents = 13,       ///< By pair of events in a jump process: for each a wait, and then a choice.
  kChoice = 14,       ///< By event: word 0 gives 32 more bits of its choice.
};

/// A step with more than kAddressedPieces pieces continues in further subsequences, which are
/// kSubsequencesOfPaths apart.
constexpr U32 kAddressedPieces = 1 << 15;
constexpr U64 kSubsequencesOfPaths = U64{1} << 53;
/// Splitting numbers its particles from here, 2^32 further on in each stage.
constexpr U64 kFirstParticle = U64{1} << 63;

/// The upper word of a block's number: 6 bits of purpose, 15 of piece, 9 of source. The lower word
/// is the number of the step or switch.
SHOAL_INLINE constexpr U32 upper_address(Purpose purpose, U32 source, U32 piece = 0) {
  return static_cast<U32>(purpose) << 24 | piece << 9 | source;
}

}  // namespace shoal::kernels

#pragma once

#include <array>
#include <string>

// Colours that stay apart under the common kinds of colour blindness.

namespace shoal::report {

// The palette of Okabe and Ito.
inline constexpr const char* kBlue = "#0072b2";
inline constexpr const char* kVermilion = "#d55e00";
inline constexpr const char* kGreen = "#009e73";
inline constexpr const char* kPurple = "#cc79a7";
inline constexpr const char* kOrange = "#e69f00";
inline constexpr const char* kSkyBlue = "#56b4e9";
inline constexpr std::array kDistinctColours{kBlue, kVermilion, kGreen, kPurple, kOrange, kSkyBlue};

inline constexpr const char* kInk = "#1a1a1a";
inline constexpr const char* kGrey = "#999999";

enum class Ramp {
  kSequential,  ///< Viridis, from dark to light.
  kDiverging,   ///< From blue through white to orange.
};

/// The colour at a position from 0 to 1.
std::string colour_on(Ramp ramp, double position);

}  // namespace shoal::report

#include "host/report/drawing/palette.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace shoal::report {
namespace {

using Stops = std::array<unsigned, 9>;

constexpr Stops kViridis{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                         0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
constexpr Stops kBlueToOrange{0x08467c, 0x2a76b0, 0x6fa9d2, 0xb9d6ea, 0xf7f7f7,
                              0xfbd5ab, 0xf0a35e, 0xd56a14, 0x933c00};

}  // namespace

std::string colour_on(Ramp ramp, double position) {
  const Stops& stops = ramp == Ramp::kSequential ? kViridis : kBlueToOrange;
  const double place = position * static_cast<double>(stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  const auto channel = [&](unsigned shift) {
    return std::lround(std::lerp(stops[below] >> shift & 0xFFU, stops[below + 1] >> shift & 0xFFU,
                                 place - static_cast<double>(below)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(16), channel(8), channel(0));
}

}  // namespace shoal::report

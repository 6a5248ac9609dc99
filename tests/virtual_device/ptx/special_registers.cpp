#include "tests/virtual_device/ptx/special_registers.hpp"

#include "tests/virtual_device/arithmetic/lanes.hpp"

namespace shoal::virtual_device {
namespace {

using Place = const ThreadPlace&;

template <unsigned kAxis>
SpecialRegister find_along_axis(std::string_view name) {
  if (name == "%tid") return [](Place at) { return position_in(at.block_shape, at.thread)[kAxis]; };
  if (name == "%ntid") return [](Place at) { return at.block_shape[kAxis]; };
  if (name == "%ctaid") return [](Place at) { return at.block[kAxis]; };
  if (name == "%nctaid") return [](Place at) { return at.grid_shape[kAxis]; };
  return nullptr;
}

LaneMask own_lane(Place at) { return lane_bit(at.thread % kWarpSize); }
LaneMask lower_lanes(Place at) { return own_lane(at) - 1; }

}  // namespace

SpecialRegister find_special_register(std::string_view name) {
  if (name.ends_with(".x")) return find_along_axis<0>(name.substr(0, name.size() - 2));
  if (name.ends_with(".y")) return find_along_axis<1>(name.substr(0, name.size() - 2));
  if (name.ends_with(".z")) return find_along_axis<2>(name.substr(0, name.size() - 2));
  if (name == "WARP_SZ") return [](Place) { return kWarpSize; };
  if (name == "%laneid") return [](Place at) { return at.thread % kWarpSize; };
  if (name == "%warpid") return [](Place at) { return at.thread / kWarpSize; };
  if (name == "%lanemask_eq") return own_lane;
  if (name == "%lanemask_lt") return lower_lanes;
  if (name == "%lanemask_le") return [](Place at) { return lower_lanes(at) | own_lane(at); };
  if (name == "%lanemask_gt") return [](Place at) { return ~(lower_lanes(at) | own_lane(at)); };
  if (name == "%lanemask_ge") return [](Place at) { return ~lower_lanes(at); };
  return nullptr;
}

}  // namespace shoal::virtual_device

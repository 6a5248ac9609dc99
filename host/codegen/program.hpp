#pragma once

#include <string>

#include "host/system/system.hpp"
#include "kernels/launch.hpp"

namespace shoal {

/// A model's own arithmetic as C++, ready to be compiled with kernels/. It holds no parameter's
/// value, so it serves every run and scan of the model.
struct Program {
  static constexpr const char* kHeaderName = "generated/model.hpp";

  std::string header;
  Precision precision = Precision::kSingle;
  kernels::SaveRows rows;
  /// The number of states, noises and accumulators, as a measure of register pressure.
  std::size_t size = 0;
  /// With triggers, a group's paths wait for each other within steps, so wide groups cost more.
  std::size_t triggers = 0;
  bool is_jump_process = false;
  std::vector<double> data;  ///< As kernels/data.hpp describes.
  /// Whether it has so little to do that compiling quickly matters more than running quickly.
  bool is_brief = false;

  /// The compiler option that sets the precision.
  std::string precision_option() const {
    return precision == Precision::kSingle ? "-DSHOAL_REAL=float" : "-DSHOAL_REAL=double";
  }
};

Program generate_program(const System& system, Precision precision);

}  // namespace shoal

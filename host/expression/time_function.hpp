#pragma once

#include <array>
#include <vector>

#include "host/expression/enclosure.hpp"
#include "host/expression/tape.hpp"

namespace shoal {

/// Whether an expression changes with t, and in the same way on every path.
bool is_of_time_alone(const Expr& e);

/// Evaluates an expression of t alone, with fixed parameters, at single times and over spans.
class TimeFunction {
 public:
  TimeFunction(const Expr& e, const Bindings& constants);

  /// NaN where the expression is undefined.
  double at(double time);
  Enclosure over(double from, double to);

 private:
  struct Instruction {
    Expr node;
    std::array<std::size_t, 3> arguments;
    std::size_t slot;
  };
  static constexpr std::size_t kUnusedSlot = 0;
  static constexpr std::size_t kTimeSlot = 1;

  std::vector<Instruction> instructions_;
  std::vector<Enclosure> slots_;
  std::size_t output_ = 0;
};

}  // namespace shoal

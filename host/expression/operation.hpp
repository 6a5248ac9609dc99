#pragma once

#include <cstddef>
#include <string_view>

namespace shoal {

/// What a node of the expression graph computes. Truth values are 0 and 1.
enum class Op {
  kConstant,
  kSymbol,
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kNegate,
  kPower,
  kLess,
  kLessEqual,
  kEqual,
  kAnd,
  kOr,
  kNot,
  kIf,
  kMin,
  kMax,
  kMod,
  kLookUp,  ///< A time series, at the time that is its second argument.
  kAbs,
  kFloor,
  kExp,
  kExpm1,
  kLog,
  kLog1p,
  kSqrt,
  kSin,
  kCos,
  kTan,
  kAsin,
  kAcos,
  kAtan,
  kSinh,
  kCosh,
  kTanh,
  kErf,
};

std::size_t arity(Op op);

/// The name of an operation that is written as a call, such as "exp"; empty for operators.
std::string_view function_name(Op op);

bool yields_truth(Op op);
inline bool is_ordering(Op op) { return op == Op::kLess || op == Op::kLessEqual; }
/// Whether the operation's value can jump while its arguments move smoothly.
bool can_jump(Op op);

/// The meaning of each operation, in double precision. Surplus arguments are ignored.
double compute(Op op, double a, double b, double c);

}  // namespace shoal

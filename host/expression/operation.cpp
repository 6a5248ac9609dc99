#include "host/expression/operation.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace shoal {

std::size_t arity(Op op) {
  switch (op) {
    case Op::kConstant:
    case Op::kSymbol: return 0;
    case Op::kAdd:
    case Op::kSubtract:
    case Op::kMultiply:
    case Op::kDivide:
    case Op::kPower:
    case Op::kLess:
    case Op::kLessEqual:
    case Op::kEqual:
    case Op::kAnd:
    case Op::kOr:
    case Op::kMin:
    case Op::kMax:
    case Op::kMod:
    case Op::kLookUp: return 2;
    case Op::kIf: return 3;
    default: return 1;
  }
}

std::string_view function_name(Op op) {
  switch (op) {
    case Op::kPower: return "pow";
    case Op::kIf: return "if";
    case Op::kMin: return "min";
    case Op::kMax: return "max";
    case Op::kMod: return "mod";
    case Op::kAbs: return "abs";
    case Op::kFloor: return "floor";
    case Op::kExp: return "exp";
    case Op::kExpm1: return "expm1";
    case Op::kLog: return "log";
    case Op::kLog1p: return "log1p";
    case Op::kSqrt: return "sqrt";
    case Op::kSin: return "sin";
    case Op::kCos: return "cos";
    case Op::kTan: return "tan";
    case Op::kAsin: return "asin";
    case Op::kAcos: return "acos";
    case Op::kAtan: return "atan";
    case Op::kSinh: return "sinh";
    case Op::kCosh: return "cosh";
    case Op::kTanh: return "tanh";
    case Op::kErf: return "erf";
    default: return {};
  }
}

bool yields_truth(Op op) { return op >= Op::kLess && op <= Op::kNot; }

bool can_jump(Op op) { return yields_truth(op) || op == Op::kFloor || op == Op::kMod; }

double compute(Op op, double a, double b, double c) {
  switch (op) {
    case Op::kAdd: return a + b;
    case Op::kSubtract: return a - b;
    case Op::kMultiply: return a * b;
    case Op::kDivide: return a / b;
    case Op::kNegate: return -a;
    case Op::kPower: return std::pow(a, b);
    case Op::kLess: return static_cast<double>(a < b);
    case Op::kLessEqual: return static_cast<double>(a <= b);
    case Op::kEqual: return static_cast<double>(a == b);
    case Op::kAnd: return static_cast<double>(a != 0 && b != 0);
    case Op::kOr: return static_cast<double>(a != 0 || b != 0);
    case Op::kNot: return static_cast<double>(a == 0);
    case Op::kIf: return a != 0 ? b : c;
    case Op::kMin: return std::min(a, b);
    case Op::kMax: return std::max(a, b);
    case Op::kMod: return a - b * std::floor(a / b);
    case Op::kAbs: return std::abs(a);
    case Op::kFloor: return std::floor(a);
    case Op::kExp: return std::exp(a);
    case Op::kExpm1: return std::expm1(a);
    case Op::kLog: return std::log(a);
    case Op::kLog1p: return std::log1p(a);
    case Op::kSqrt: return std::sqrt(a);
    case Op::kSin: return std::sin(a);
    case Op::kCos: return std::cos(a);
    case Op::kTan: return std::tan(a);
    case Op::kAsin: return std::asin(a);
    case Op::kAcos: return std::acos(a);
    case Op::kAtan: return std::atan(a);
    case Op::kSinh: return std::sinh(a);
    case Op::kCosh: return std::cosh(a);
    case Op::kTanh: return std::tanh(a);
    case Op::kErf: return std::erf(a);
    case Op::kLookUp:
    case Op::kConstant:
    case Op::kSymbol: break;
  }
  throw std::logic_error("this node of the expression graph is no operation on numbers");
}

}  // namespace shoal

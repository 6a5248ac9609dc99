#include "host/reader/printer.hpp"

#include <fmt/format.h>

#include <cmath>
#include <optional>

namespace shoal {
namespace {

/// The parser's levels, loosest first.
enum class Level { kOr, kAnd, kNot, kComparison, kSum, kProduct, kSign, kPower, kOperand };

struct Infix {
  const char* sign;
  Level level;
  Level left;  ///< For each side, the loosest operand that needs no brackets.
  Level right;
};

std::optional<Infix> infix(Op op) {
  using enum Level;
  switch (op) {
    case Op::kOr: return Infix{" or ", kOr, kOr, kAnd};
    case Op::kAnd: return Infix{" and ", kAnd, kAnd, kNot};
    case Op::kLess: return Infix{" < ", kComparison, kSum, kSum};
    case Op::kLessEqual: return Infix{" <= ", kComparison, kSum, kSum};
    case Op::kEqual: return Infix{" == ", kComparison, kSum, kSum};
    case Op::kAdd: return Infix{" + ", kSum, kSum, kProduct};
    case Op::kSubtract: return Infix{" - ", kSum, kSum, kProduct};
    case Op::kMultiply: return Infix{"*", kProduct, kProduct, kSign};
    case Op::kDivide: return Infix{"/", kProduct, kProduct, kSign};
    case Op::kPower: return Infix{"^", kPower, kOperand, kSign};
    default: return std::nullopt;
  }
}

Level level_of(const Expr& e) {
  if (const auto form = infix(e.op())) return form->level;
  if (e.op() == Op::kNot) return Level::kNot;
  if (e.op() == Op::kNegate || (e.is_constant() && std::signbit(e.value()))) return Level::kSign;
  return Level::kOperand;
}

std::string constant_text(double value) {
  if (std::isnan(value)) return "(0/0)";
  if (std::isinf(value)) return value < 0 ? "(-1/0)" : "(1/0)";
  return fmt::to_string(value);
}

class Printer {
 public:
  explicit Printer(const SymbolNamer& name_of) : name_of_(name_of) {}

  std::string print(const Expr& e, Level loosest = Level::kOr) const {
    return level_of(e) < loosest ? '(' + bare(e) + ')' : bare(e);
  }

 private:
  std::string bare(const Expr& e) const {
    if (const auto form = infix(e.op()))
      return print(e[0], form->left) + form->sign + print(e[1], form->right);
    switch (e.op()) {
      case Op::kConstant: return constant_text(e.value());
      case Op::kSymbol: return name_of_(e);
      case Op::kLookUp: return name_of_(e[0]);
      case Op::kNegate: return '-' + print(e[0], Level::kSign);
      case Op::kNot: return "not " + print(e[0], Level::kNot);
      default: return call(e);
    }
  }

  std::string call(const Expr& e) const {
    std::string arguments;
    for (const Expr& argument : e.arguments())
      arguments += (arguments.empty() ? "" : ", ") + print(argument);
    return fmt::format("{}({})", function_name(e.op()), arguments);
  }

  const SymbolNamer& name_of_;
};

}  // namespace

std::string print_expression(const Expr& e, const SymbolNamer& name_of) {
  return Printer(name_of).print(e);
}

}  // namespace shoal

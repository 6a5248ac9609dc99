#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "host/expression/derivative.hpp"
#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"
#include "host/expression/tape.hpp"
#include "host/reader/parser.hpp"
#include "host/reader/printer.hpp"
#include "host/system/exponentials.hpp"
#include "host/system/per_capita.hpp"
#include "tests/properties/property.hpp"

namespace shoal::testing {
namespace {

constexpr int kCases = 3000;
constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

/// The values of the states x and y and of the parameter p.
using Point = std::array<double, 3>;

Expr symbol_at(std::size_t position) {
  return position < 2 ? Expr::symbol(Kind::kState, position) : Expr::symbol(Kind::kParameter);
}

std::string name_of(const Expr& symbol) {
  return {symbol.kind() == Kind::kState ? "xy"[symbol.index()] : 'p'};
}

class Letters : public Vocabulary {
 public:
  std::optional<Expr> find(std::string_view name) override {
    return symbol_at(std::string_view("xyp").find(name));
  }
};

double value_at(const Expr& e, const Point& point) {
  return evaluate(e, Bindings().bind(Kind::kState, point).bind(Kind::kParameter, &point[2]));
}

/// An expression as it was drawn, of which nothing is simplified.
struct Tree {
  Op op = Op::kConstant;
  double constant = 0;
  std::size_t symbol = 0;
  std::vector<Tree> arguments;

  Expr graph() const {
    if (arguments.empty()) return op == Op::kSymbol ? symbol_at(symbol) : constant;
    std::vector<Expr> parts;
    parts.reserve(arguments.size());
    for (const Tree& argument : arguments) parts.push_back(argument.graph());
    return Expr::apply(op, parts);
  }

  /// Undefined if any part is, or is so large or small that rounding could decide a comparison of
  /// two ways to compute it.
  double value(const Point& point) const {
    if (arguments.empty()) return op == Op::kSymbol ? point.at(symbol) : constant;
    std::array<double, 3> x{};
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      x.at(i) = arguments[i].value(point);
      if (std::isnan(x.at(i))) return kUndefined;
    }
    const double result = compute(op, x[0], x[1], x[2]);
    return result == 0 || (std::abs(result) < 1e3 && std::abs(result) > 1e-3) ? result : kUndefined;
  }
};

std::vector<Op> every_operation() {
  std::vector<Op> ops;
  for (auto code = static_cast<int>(Op::kAdd); code <= static_cast<int>(Op::kErf); ++code)
    if (const auto op = static_cast<Op>(code); op <= Op::kIf || !function_name(op).empty())
      ops.push_back(op);
  return ops;
}

const std::vector<Op> kAlgebra{Op::kAdd,    Op::kSubtract, Op::kMultiply, Op::kMultiply,
                               Op::kDivide, Op::kNegate,   Op::kPower,    Op::kExp,
                               Op::kLog,    Op::kSqrt,     Op::kMin,      Op::kMax};

Tree draw_tree(const std::vector<Op>& ops, int depth = 4) {
  if (depth == 0 || draw_below(6) == 0) {
    if (draw_below(3) > 0) return {.op = Op::kSymbol, .symbol = draw_below(3)};
    return {.constant = *rc::gen::element(0.0, 1.0, -1.0, 2.0, 0.5, -0.3, 1.0 / 3)};
  }
  Tree tree{.op = *rc::gen::elementOf(ops)};
  while (tree.arguments.size() < arity(tree.op))
    tree.arguments.push_back(draw_tree(ops, depth - 1));
  return tree;
}

/// Its coordinates are positive, and in no simple ratio to each other or to a constant.
Point draw_point() {
  Point point{};
  for (std::size_t i = 0; i < point.size(); ++i)
    point.at(i) = std::sqrt(0.00731 + 0.00117 * static_cast<double>(i) +
                            static_cast<double>(1 + draw_below(60)) / 17.0);
  return point;
}

/// A random expression at a point where it is defined.
struct Sample {
  explicit Sample(const std::vector<Op>& ops) : tree(draw_tree(ops)) {
    RC_PRE(!std::isnan(value));
    RC_LOG() << fmt::format("{} at {}\n", print_expression(e, name_of), fmt::join(point, ", "));
  }

  void expect_value(double found) const {
    RC_ASSERT(std::abs(found - value) <= 1e-7 * (1 + std::abs(value)));
  }

  Tree tree;
  Expr e = tree.graph();
  Point point = draw_point();
  double value = tree.value(point);
};

TEST(ExpressionProperty, PrintingAndParsingGiveItBack) {
  check_property(kCases, [] {
    const Expr e = draw_tree(every_operation()).graph();
    // The sign of a NaN has no spelling.
    RC_PRE(std::ranges::none_of(nodes_of({&e, 1}),
                                [](const Expr& node) { return std::isnan(node.value()); }));
    const Place place{.text = print_expression(e, name_of)};
    RC_LOG() << place.text;
    Letters letters;
    RC_ASSERT(parse_expression(place, letters).hash() == e.hash());
  });
}

TEST(ExpressionProperty, PrintingAddsNoBrackets) {
  for (const char* text : {"x - y - (x - p)", "-x^-y^p*(-x)^2", "x/(y*p)/2", "(x < y) < p",
                           "not x < 1 and (y <= 2 or p == 0)", "if(x, min(y, 1e-20), log(p))"}) {
    Letters letters;
    EXPECT_EQ(print_expression(parse_expression({.text = text}, letters), name_of), text);
  }
}

TEST(ExpressionProperty, SimplifyingKeepsTheValue) {
  check_property(kCases, [] {
    const Sample sample(*rc::gen::element(kAlgebra, every_operation()));
    sample.expect_value(value_at(sample.e, sample.point));
  });
}

TEST(ExpressionProperty, ALinearFormSumsToTheValue) {
  check_property(kCases, [] {
    const Sample sample(
        {Op::kAdd, Op::kSubtract, Op::kMultiply, Op::kDivide, Op::kNegate, Op::kIf});
    sample.expect_value(value_at(linear_form(sample.e, &Expr::is_uniform).sum(), sample.point));
  });
}

TEST(ExpressionProperty, APerCapitaRateTimesThePopulationIsTheValue) {
  check_property(kCases / 3, [] {
    const Sample sample({Op::kAdd, Op::kMultiply, Op::kMultiply, Op::kMultiply, Op::kDivide,
                         Op::kNegate, Op::kPower, Op::kMin});
    const std::optional<Expr> rate = divide_out(sample.e, symbol_at(0));
    RC_PRE(rate.has_value());
    sample.expect_value(value_at(*rate, sample.point) * sample.point[0]);
  });
}

TEST(ExpressionProperty, FoldingExponentialsKeepsTheValue) {
  check_property(kCases, [] {
    const Sample sample(kAlgebra);
    const Expr folded = rewrite(sample.e, [](const Expr& node, std::span<const Expr> arguments) {
      if (!arguments.empty()) return apply_folding_exponentials(node.op(), arguments);
      return node.is_symbol(Kind::kState) ? exp(node) : node;
    });
    const auto [x, y, p] = sample.point;
    sample.expect_value(value_at(folded, {std::log(x), std::log(y), p}));
  });
}

/// There the chain rule does not hold, even if the whole expression happens to be smooth.
bool is_at_edge_of_domain(const Expr& node, const Point& point) {
  if (node.arguments().empty()) return false;
  const double x = value_at(node[0], point);
  if (node.op() == Op::kAsin || node.op() == Op::kAcos) return std::abs(x) > 0.999;
  if (node.op() == Op::kPower) return x == 0 || (x < 0 && !node[1].is_constant());
  return x == 0 && (node.op() == Op::kSqrt || node.op() == Op::kAbs);
}

TEST(ExpressionProperty, DerivativesMatchFiniteDifferences) {
  check_property(kCases, [] {
    const Sample sample(*rc::gen::element(kAlgebra, every_operation()));
    RC_PRE(std::ranges::none_of(nodes_of({&sample.e, 1}), [&](const Expr& node) {
      return is_at_edge_of_domain(node, sample.point);
    }));
    const auto by = draw_below(3);
    const auto slope = [&](double behind, double ahead) {
      Point from = sample.point;
      Point to = sample.point;
      from.at(by) -= behind;
      to.at(by) += ahead;
      return (sample.tree.value(to) - sample.tree.value(from)) / (behind + ahead);
    };
    constexpr double kStep = 1e-6;
    const double central = slope(kStep, kStep);
    const double tolerance = 1e-4 * (1 + std::abs(central));
    // At a kink or a jump there is no derivative.
    RC_PRE(std::abs(slope(kStep, 0) - slope(0, kStep)) < tolerance);
    const double found = value_at(derivative(sample.e, symbol_at(by)), sample.point);
    RC_ASSERT(std::abs(found - central) < tolerance);
  });
}

}  // namespace
}  // namespace shoal::testing

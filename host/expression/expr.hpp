#pragma once

#include <cstddef>
#include <functional>
#include <initializer_list>
#include <memory>
#include <span>

#include "host/expression/operation.hpp"

namespace shoal {

struct TimeSeries;

/// The families of symbols. A symbol is a kind and an index; users' names are not in the graph.
enum class Kind {
  // The kinds that appear in a checked model.
  kTime,
  kDt,  // The differential in an equation, the nominal step elsewhere.
  kParameter,
  kState,
  kNoise,      // The value of a coloured noise.
  kIncrement,  // The differential of a Wiener process.
  kCounter,    // The number of an impulse's firing.
  kRunning,    // A running integral, average or extreme.
  kDraw,       // A random number, of one impulse or of the initial values.
  kData,       // The first argument of Op::kLookUp. It has no value, and uses() ignores it.
  // The kinds that are added when the model is put into integration coordinates.
  kStartTime,
  kInitial,      // A state's initial value.
  kCoordinate,   // A state, or its logarithm.
  kNoiseMean,    // A coloured noise's mean over the step.
  kPieceLength,  // The length of the part of a step that is being taken.
  kSign,         // Plus or minus the square root of that length, one for each Wiener process.
  kDirection,    // A component of the vector along which a slope is taken.
  kChosen,       // The number of the trigger that fires, in a jump process.
  kMidStep,      // The middle of the step; at an event, its time.
  kStepLength,   // 0 at an event.
};
inline constexpr std::size_t kKindCount = static_cast<std::size_t>(Kind::kStepLength) + 1;

/// An immutable expression. Equal expressions share one node, so comparing and hashing take
/// constant time. Constants fold and identities such as x*1 vanish as an expression is built.
class Expr {
 public:
  Expr() : Expr(0.0) {}
  Expr(double constant);

  static Expr symbol(Kind kind, std::size_t index = 0);
  /// A model's series number `index`, as a function of t.
  static Expr measured(std::size_t index, std::shared_ptr<const TimeSeries> series);
  static Expr apply(Op op, std::span<const Expr> arguments);
  static Expr apply(Op op, std::initializer_list<Expr> arguments);

  Op op() const;
  std::span<const Expr> arguments() const;
  const Expr& operator[](std::size_t argument) const { return arguments()[argument]; }
  double value() const;              ///< Only for a constant.
  Kind kind() const;                 ///< Only for a symbol.
  std::size_t index() const;         ///< Only for a symbol.
  const TimeSeries& series() const;  ///< Only for a symbol of Kind::kData.

  bool is_constant() const { return op() == Op::kConstant; }
  bool is(double constant) const { return is_constant() && value() == constant; }
  bool is_symbol(Kind of) const { return op() == Op::kSymbol && kind() == of; }
  bool uses(Kind of) const;
  bool uses_only(std::initializer_list<Kind> kinds) const;
  /// Whether all paths of an ensemble share its value at any one time.
  bool is_uniform() const;

  std::size_t depth() const;
  /// The number of nodes when written out as a tree, saturating.
  std::size_t size() const;

  std::size_t hash() const { return std::hash<const void*>{}(node_.get()); }
  friend bool operator==(const Expr& a, const Expr& b) { return a.node_ == b.node_; }

 private:
  struct Node;
  class Pool;
  explicit Expr(Node node);
  std::shared_ptr<const Node> node_;
};

inline Expr operator+(const Expr& a, const Expr& b) { return Expr::apply(Op::kAdd, {a, b}); }
inline Expr operator-(const Expr& a, const Expr& b) { return Expr::apply(Op::kSubtract, {a, b}); }
inline Expr operator*(const Expr& a, const Expr& b) { return Expr::apply(Op::kMultiply, {a, b}); }
inline Expr operator/(const Expr& a, const Expr& b) { return Expr::apply(Op::kDivide, {a, b}); }
inline Expr operator-(const Expr& a) { return Expr::apply(Op::kNegate, {a}); }
inline Expr pow(const Expr& a, const Expr& b) { return Expr::apply(Op::kPower, {a, b}); }
inline Expr exp(const Expr& a) { return Expr::apply(Op::kExp, {a}); }
inline Expr log(const Expr& a) { return Expr::apply(Op::kLog, {a}); }
inline Expr sqrt(const Expr& a) { return Expr::apply(Op::kSqrt, {a}); }
inline Expr abs(const Expr& a) { return Expr::apply(Op::kAbs, {a}); }
inline Expr floor(const Expr& a) { return Expr::apply(Op::kFloor, {a}); }
inline Expr minimum(const Expr& a, const Expr& b) { return Expr::apply(Op::kMin, {a, b}); }
inline Expr maximum(const Expr& a, const Expr& b) { return Expr::apply(Op::kMax, {a, b}); }
inline Expr less(const Expr& a, const Expr& b) { return Expr::apply(Op::kLess, {a, b}); }
inline Expr at_most(const Expr& a, const Expr& b) { return Expr::apply(Op::kLessEqual, {a, b}); }
inline Expr equal(const Expr& a, const Expr& b) { return Expr::apply(Op::kEqual, {a, b}); }
inline Expr both(const Expr& a, const Expr& b) { return Expr::apply(Op::kAnd, {a, b}); }
inline Expr either(const Expr& a, const Expr& b) { return Expr::apply(Op::kOr, {a, b}); }
inline Expr negation(const Expr& a) { return Expr::apply(Op::kNot, {a}); }
inline Expr choose(const Expr& condition, const Expr& then, const Expr& otherwise) {
  return Expr::apply(Op::kIf, {condition, then, otherwise});
}
/// -1 below zero, else 1.
inline Expr direction(const Expr& a) { return choose(less(a, 0), -1, 1); }

}  // namespace shoal

template <>
struct std::hash<shoal::Expr> {
  std::size_t operator()(const shoal::Expr& e) const { return e.hash(); }
};

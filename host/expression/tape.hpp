#pragma once

#include <array>
#include <span>
#include <vector>

#include "host/expression/expr.hpp"

namespace shoal {

/// Where the values of symbols are, by kind. It does not own them.
class Bindings {
 public:
  Bindings& bind(Kind kind, std::span<const double> values) {
    values_[static_cast<std::size_t>(kind)] = values.data();
    return *this;
  }
  Bindings& bind(Kind kind, const double* value) { return bind(kind, {value, 1}); }

  double value(Kind kind, std::size_t index) const {
    return values_[static_cast<std::size_t>(kind)][index];
  }

 private:
  std::array<const double*, kKindCount> values_{};
};

/// Evaluates a list of expressions again and again in double precision. Each thread needs its
/// own copy.
class Tape {
 public:
  explicit Tape(std::span<const Expr> outputs = {});

  /// The outputs, valid until the next call. Every kind of symbol that they use must be bound.
  std::span<const double> operator()(const Bindings& bindings);

 private:
  struct Load {
    Kind kind;
    std::size_t index;
    std::size_t slot;
  };
  struct Instruction {
    Op op;
    std::array<std::size_t, 3> arguments;
    std::size_t slot;
    const TimeSeries* series = nullptr;  ///< Set only for Op::kLookUp.
  };
  std::vector<Expr> data_;  ///< Keeps the series alive.
  std::vector<Load> loads_;
  std::vector<Instruction> instructions_;
  std::vector<std::size_t> output_slots_;
  std::vector<double> slots_;
  std::vector<double> outputs_;
};

double evaluate(const Expr& e, const Bindings& bindings);

}  // namespace shoal

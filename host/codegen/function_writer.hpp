#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "host/expression/expr.hpp"
#include "host/system/system.hpp"

namespace shoal {

/// Values that all paths share, computed once in double precision and looked up by the paths.
class Table {
 public:
  struct Cell {
    Expr expr;
    /// Holds the error of rounding the value to single precision, instead of the value.
    bool rounding_rest = false;

    friend bool operator==(const Cell&, const Cell&) = default;
  };

  std::size_t index_of(const Cell& cell);
  const std::vector<Cell>& cells() const { return cells_; }

 private:
  std::vector<Cell> cells_;
};

/// What the functions of one generated model share.
struct Workspace {
  Precision precision = Precision::kSingle;
  kernels::InputLayout inputs;
  Table constants;
  Table step_coefficients;
  Table event_coefficients;
};

/// Turns expressions into the statements of one C++ function, each distinct node once. Only
/// numbers and names made here appear in them, never a user's text.
class FunctionWriter {
 public:
  enum class Stage {
    kTable,      ///< One double, from a Clock.
    kStep,       ///< Lanes of the run's precision.
    kEvent,      ///< Lanes of doubles.
    kTriggered,  ///< Lanes of doubles, each with its own time and counter.
  };

  FunctionWriter(Stage stage, Workspace& workspace) : stage_(stage), workspace_(workspace) {}

  /// Sets the firing whose draws the expressions use. The firing must outlive this object.
  FunctionWriter& for_firing(const Firing& firing) {
    firing_ = &firing;
    return *this;
  }

  // These three return a C++ expression, which is valid after the code in statements().
  std::string number(const Expr& e);
  std::string truth(const Expr& e);
  std::string rounding_rest(const Expr& uniform);

  const std::string& statements() const { return statements_; }

 private:
  std::string literal(double value) const;
  std::string look_up(const Table::Cell& cell);
  std::string symbol(const Expr& e) const;
  std::string operation(const Expr& e);
  std::string draw(std::size_t index);
  std::string measured(const Expr& e);
  std::string sum(const Expr& e);
  std::string power(const Expr& e);
  std::string call(std::string_view function, std::span<const Expr> arguments);
  std::string infix(const Expr& e, std::string_view sign);
  std::string named(const Expr& e);
  std::string_view type() const;
  bool is_tabulated(const Expr& e) const;

  Stage stage_;
  Workspace& workspace_;
  const Firing* firing_ = nullptr;
  std::unordered_map<Expr, std::string> names_;
  std::string statements_;
};

}  // namespace shoal

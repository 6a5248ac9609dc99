#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>

#include "host/expression/expr.hpp"

namespace shoal {

struct Function {
  std::size_t arguments = 1;
  bool takes_more = false;
  std::function<Expr(std::span<const Expr>)> build;
};

/// The mathematical functions of the expression language, by name.
const std::map<std::string, Function, std::less<>>& functions();

}  // namespace shoal

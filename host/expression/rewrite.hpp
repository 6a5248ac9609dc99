#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/expression/expr.hpp"

namespace shoal {

/// Receives a node and its arguments, already rewritten, and returns what replaces the node.
using RewriteRule = std::function<Expr(const Expr& node, std::span<const Expr> arguments)>;

/// Applies a rule from the leaves up, once for each distinct node.
Expr rewrite(const Expr& e, const RewriteRule& rule);

/// The node's operation on other arguments; a leaf is returned as it is.
Expr with_arguments(const Expr& node, std::span<const Expr> arguments);

Expr substitute(const Expr& e, const std::function<Expr(const Expr& symbol)>& replacement);
Expr substitute(const Expr& e, const Expr& symbol, const Expr& replacement);

/// The distinct nodes under the roots, each after its arguments.
std::vector<Expr> nodes_of(std::span<const Expr> roots);

/// The indices of the symbols of one kind that the expression uses, in ascending order.
std::vector<std::size_t> indices_in(const Expr& e, Kind kind);

bool depends_on(const Expr& e, const Expr& symbol);

}  // namespace shoal

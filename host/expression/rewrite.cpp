#include "host/expression/rewrite.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "host/expression/work_limit.hpp"

namespace shoal {
namespace {

void collect(const Expr& e, std::unordered_set<Expr>& seen, std::vector<Expr>& nodes) {
  if (!seen.insert(e).second) return;
  WorkLimit::spend(WorkLimit::kLookUp);
  for (const Expr& argument : e.arguments()) collect(argument, seen, nodes);
  nodes.push_back(e);
}

}  // namespace

std::vector<Expr> nodes_of(std::span<const Expr> roots) {
  WorkLimit::spend(WorkLimit::kLookUp);
  std::unordered_set<Expr> seen;
  std::vector<Expr> nodes;
  for (const Expr& root : roots) collect(root, seen, nodes);
  return nodes;
}

Expr rewrite(const Expr& e, const RewriteRule& rule) {
  std::unordered_map<Expr, Expr> rewritten;
  for (const Expr& node : nodes_of({&e, 1})) {
    std::vector<Expr> arguments;
    for (const Expr& argument : node.arguments()) arguments.push_back(rewritten.at(argument));
    rewritten.emplace(node, rule(node, arguments));
  }
  return rewritten.at(e);
}

Expr with_arguments(const Expr& node, std::span<const Expr> arguments) {
  return arguments.empty() ? node : Expr::apply(node.op(), arguments);
}

Expr substitute(const Expr& e, const std::function<Expr(const Expr& symbol)>& replacement) {
  return rewrite(e, [&](const Expr& node, std::span<const Expr> arguments) {
    return node.op() == Op::kSymbol ? replacement(node) : with_arguments(node, arguments);
  });
}

Expr substitute(const Expr& e, const Expr& symbol, const Expr& replacement) {
  if (!e.uses(symbol.kind())) return e;
  return substitute(e, [&](const Expr& found) { return found == symbol ? replacement : found; });
}

std::vector<std::size_t> indices_in(const Expr& e, Kind kind) {
  std::vector<std::size_t> indices;
  if (!e.uses(kind)) return indices;
  for (const Expr& node : nodes_of({&e, 1}))
    if (node.is_symbol(kind)) indices.push_back(node.index());
  std::ranges::sort(indices);
  return indices;
}

bool depends_on(const Expr& e, const Expr& symbol) {
  if (!e.uses(symbol.kind())) return false;
  const std::vector<Expr> nodes = nodes_of({&e, 1});
  return std::ranges::find(nodes, symbol) != nodes.end();
}

}  // namespace shoal

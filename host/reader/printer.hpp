#pragma once

#include <functional>
#include <string>

#include "host/expression/expr.hpp"

namespace shoal {

using SymbolNamer = std::function<std::string(const Expr& symbol)>;

/// Text that the parser reads back as the same expression, with no more brackets than that takes.
/// Shared parts are written out each time, so the length follows Expr::size.
std::string print_expression(const Expr& e, const SymbolNamer& name_of);

}  // namespace shoal

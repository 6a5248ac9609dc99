#include "host/codegen/struct_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "host/codegen/loop_writer.hpp"
#include "host/codegen/patterns.hpp"

namespace shoal {

void StructWriter::constant(std::string_view declaration, std::string_view value) {
  members_ += fmt::format("  static constexpr {} = {};\n", declaration, value);
}

void StructWriter::count(std::string_view name, std::size_t value) {
  constant(fmt::format("int {}", name), fmt::to_string(value));
}

void StructWriter::flag(std::string_view name, bool value) {
  constant(fmt::format("bool {}", name), fmt::to_string(value));
}

void StructWriter::define(std::string_view signature, std::string_view body, bool is_large) {
  members_ += fmt::format("  {} static {} {{\n{}  }}\n",
                          is_large ? "SHOAL_ROUTINE" : "SHOAL_INLINE", signature, body);
}

void StructWriter::function(std::string_view signature, Stage stage, const Body& result) {
  FunctionWriter writer(stage, workspace_);
  const std::string returned = result(writer);
  define(signature, fmt::format("{}    return {};\n", writer.statements(), returned),
         writer.has_loops());
}

/// Cases that differ only in their numbers share their code.
void StructWriter::cases(std::string_view signature, Stage stage, std::size_t number,
                         const Case& result) {
  std::string code;
  const auto add = [&](std::span<const std::size_t> keys, const std::string& body) {
    code += fmt::format("   case {}: {{\n{}   }}\n", fmt::join(keys, ": case "), body);
  };
  std::vector<std::string> bodies(number);
  bool is_large = false;
  for (std::size_t i = 0; i < number; ++i) {
    FunctionWriter writer(stage, workspace_);
    if (const std::string returned = result(writer, i); !returned.empty())
      bodies[i] = fmt::format("{}    return {};\n", writer.statements(), returned);
    if (!writer.has_loops()) continue;
    // Its tables must stay constants.
    add({&i, 1}, std::exchange(bodies[i], {}));
    is_large = true;
  }
  std::string otherwise = "    __builtin_unreachable();\n";
  std::vector<Pattern> patterns = Pattern::among(bodies);
  std::ranges::stable_sort(patterns, {}, [](const Pattern& p) { return p.members().size(); });
  for (const Pattern& pattern : patterns) {
    const std::vector<std::size_t>& keys = pattern.members();
    if (keys.size() < Pattern::kWorthwhile) {
      for (const std::size_t& key : keys) add({&key, 1}, bodies[key]);
    } else if (std::string shared = pattern.code("which", keys, FunctionWriter::scalar_type(stage));
               &pattern == &patterns.back()) {
      otherwise = std::move(shared);
    } else {
      add(keys, shared);
    }
  }
  define(signature,
         fmt::format("   switch (which) {{\n{}   default: {{\n{}   }}\n   }}\n", code, otherwise),
         is_large);
}

void StructWriter::table(std::string_view name, std::string_view size, std::string_view type,
                         const Table& table) {
  const std::vector<Table::Cell>& cells = table.cells();
  count(size, cells.size());
  const auto store = [&](std::size_t index, const std::string& value) {
    return fmt::format("    table[{}] = {}({}({}));\n", index, type,
                       cells[index].rounding_rest ? "rounding_rest" : "", value);
  };
  std::vector<Expr> values(cells.size());
  std::ranges::transform(cells, values.begin(), &Table::Cell::expr);
  FunctionWriter writer(Stage::kTable, workspace_);
  std::string stores;
  if (LoopWriter loops(writer, values, FunctionWriter::Use::kSeldom); loops.is_worthwhile()) {
    stores = std::move(loops).write(store);
  } else {
    for (std::size_t i = 0; i < values.size(); ++i) stores += store(i, writer.number(values[i]));
  }
  define(fmt::format("void {}(const Clock& at, Array<{}, {}>& table)", name, type, size),
         writer.statements() + stores, false);
}

std::string StructWriter::finish() && {
  table("constants", "kConstants", "Real", workspace_.constants);
  table("step_coefficients", "kStepCoefficients", "Real", workspace_.step_coefficients);
  table("event_coefficients", "kEventCoefficients", "double", workspace_.event_coefficients);
  return std::move(members_);
}

}  // namespace shoal

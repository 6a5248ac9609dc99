#include "host/codegen/struct_writer.hpp"

#include <fmt/format.h>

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

void StructWriter::function(std::string_view signature, Stage stage, const Body& result) {
  FunctionWriter writer(stage, workspace_);
  const std::string returned = result(writer);
  members_ += fmt::format("  SHOAL_INLINE static {} {{\n{}    return {};\n  }}\n", signature,
                          writer.statements(), returned);
}

void StructWriter::cases(std::string_view signature, Stage stage, std::size_t number,
                         const Case& result) {
  members_ += fmt::format("  SHOAL_INLINE static {} {{\n   switch (which) {{\n", signature);
  for (std::size_t i = 0; i < number; ++i) {
    FunctionWriter writer(stage, workspace_);
    if (const std::string returned = result(writer, i); !returned.empty())
      members_ += fmt::format("   case {}: {{\n{}    return {};\n   }}\n", i, writer.statements(),
                              returned);
  }
  members_ += "   default: __builtin_unreachable();\n   }\n  }\n";
}

void StructWriter::table(std::string_view name, std::string_view size, std::string_view type,
                         const Table& table) {
  count(size, table.cells().size());
  FunctionWriter writer(Stage::kTable, workspace_);
  std::string stores;
  for (std::size_t i = 0; const auto& [expr, rest] : table.cells())
    stores += fmt::format("    table[{}] = {}({}({}));\n", i++, type, rest ? "rounding_rest" : "",
                          writer.number(expr));
  members_ += fmt::format(
      "  SHOAL_INLINE static void {}(const Clock& at, Array<{}, {}>& table) {{\n{}{}  }}\n", name,
      type, size, writer.statements(), stores);
}

std::string StructWriter::finish() && {
  table("constants", "kConstants", "Real", workspace_.constants);
  table("step_coefficients", "kStepCoefficients", "Real", workspace_.step_coefficients);
  table("event_coefficients", "kEventCoefficients", "double", workspace_.event_coefficients);
  return std::move(members_);
}

std::string list(FunctionWriter& writer, const std::vector<Expr>& values) {
  std::vector<std::string> items;
  items.reserve(values.size());
  for (const Expr& value : values) items.push_back(writer.number(value));
  return fmt::format("{{{}}}", fmt::join(items, ", "));
}

}  // namespace shoal

#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "host/codegen/function_writer.hpp"

namespace shoal {

/// Writes the static members of the generated struct, one after another.
class StructWriter {
 public:
  using Stage = FunctionWriter::Stage;
  using Body = std::function<std::string(FunctionWriter&)>;
  using Case = std::function<std::string(FunctionWriter&, std::size_t)>;

  explicit StructWriter(Workspace workspace) : workspace_(std::move(workspace)) {}

  void constant(std::string_view declaration, std::string_view value);
  void count(std::string_view name, std::size_t value);
  void flag(std::string_view name, bool value);
  void function(std::string_view signature, Stage stage, const Body& result);
  /// A function with one body for each value of its argument `which`. A case for which `result`
  /// returns nothing is never called.
  void cases(std::string_view signature, Stage stage, std::size_t number, const Case& result);

  /// The code of all members, followed by the functions that fill the tables which they read.
  std::string finish() &&;

 private:
  void define(std::string_view signature, std::string_view body, bool is_large);
  void table(std::string_view name, std::string_view size, std::string_view type,
             const Table& table);

  Workspace workspace_;
  std::string members_;
};

}  // namespace shoal

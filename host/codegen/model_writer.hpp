#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "host/codegen/struct_writer.hpp"

namespace shoal {

/// Writes the generated struct Model. write_motion.cpp covers how a path moves, write_watches.cpp
/// what is watched along it, and write_events.cpp what happens to it at instants.
class ModelWriter : StructWriter {
 public:
  ModelWriter(const System& system, Precision precision);

  std::string write() &&;

 private:
  void write_sizes();

  void write_noises();
  void write_equations();
  void write_slopes();
  void write_edges();

  void write_accumulators();
  void write_conditions();
  void write_barriers();

  void write_events();
  void write_triggers();
  void write_shifts();
  std::string jump(FunctionWriter& writer, const Firing& firing) const;

  /// The expression at a given share of the way through the step.
  static Expr at_share(const Expr& e, double share);
  Expr in_scheme(const Expr& e) const { return at_share(e, system_.coefficient_share()); }
  /// The values, read at `share` of the step. By default they are read when the
  /// scheme reads its coefficients.
  std::vector<Expr> read_at(std::vector<Expr> values, std::optional<double> share = {}) const;
  /// C++ code that tests whether the argument `state` is one of `states`.
  static std::string is_one_of(const std::vector<std::size_t>& states);

  const System& system_;
  /// The extinction barriers, each with its condition; then the trigger barriers, each with its
  /// trigger.
  std::vector<std::pair<std::size_t, Barrier>> barriers_;
};

}  // namespace shoal

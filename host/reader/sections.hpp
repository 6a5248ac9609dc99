#pragma once

#include "host/model/model.hpp"
#include "host/reader/document.hpp"
#include "host/reader/names.hpp"

// The readers of a model file's larger tables.

namespace shoal {

struct Reading {
  const Entry& root;
  Names& names;
  Model& model;

  /// Reads an expression of the parameters and notes the range that it must lie in.
  Formula constant(const Entry& entry,
                   Requirement::Range range = Requirement::Range::kFinite) const;
  std::optional<Formula> optional_constant(
      const Entry& table, std::string_view key,
      Requirement::Range range = Requirement::Range::kFinite) const;
  /// Reads an expression that must be a comparison, or made of comparisons.
  Formula condition(const Entry& entry, Context context) const;
  /// The index of the state of that name.
  std::size_t state(const std::string& name, const Place& place) const;
};

void declare_noises(const Reading& reading);
void read_noises(const Reading& reading);
void read_data(const Reading& reading);
/// The times in a column of a data file, from `{ file = ..., time = ... }`.
std::vector<Formula> read_calendar(const Reading& reading, const Entry& entry);
void read_equations(const Reading& reading);
/// Reads the correlations, and rewrites the equations in independent Wiener processes. The
/// equations must have been read.
void read_correlations(const Reading& reading);
/// Adds to each drift what makes a Stratonovich equation into Ito's.
void convert_to_ito(Model& model);
void read_impulses(const Reading& reading);
void read_bounds(const Reading& reading);

}  // namespace shoal

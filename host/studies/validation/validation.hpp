#pragma once

#include <cstdint>
#include <set>
#include <string>

#include "host/ensemble/piloted_simulator.hpp"

// Checks a backend against the reference, on the user's own model and hardware.

namespace shoal {

/// The largest relative deviation between the same path on two backends that counts as rounding.
constexpr double path_tolerance(Precision precision) {
  return precision == Precision::kSingle ? 1e-3 : 1e-8;
}

/// A correct backend fails the comparison of ensembles at most this often, whatever the model.
inline constexpr double kFalseAlarmRate = 1e-3;

struct WordsCheck {
  std::uint64_t compared = 0;
  std::uint64_t different = 0;

  bool passed() const { return different == 0; }
};

struct PathsCheck {
  struct Deviation {
    double size = 0;  ///< Infinite if either value is not a number.
    std::string series;
    std::uint64_t path = 0;
    double time = 0;
    double value = 0;
    double reference = 0;
  };
  std::uint64_t paths = 0;
  double tolerance = 0;
  Deviation largest;
  /// Paths that exceed the tolerance, but on which a slightly perturbed reference diverges from the
  /// unperturbed one at least as early.
  std::uint64_t amplifying_paths = 0;
  /// Series, such as a conserved difference, whose spread is nothing but rounding.
  std::set<std::size_t> rounding_only;
  std::string problem;  ///< Empty if it passed.

  bool passed() const { return problem.empty(); }
  bool amplifies_rounding() const { return amplifying_paths > 0; }
};

struct EnsemblesCheck {
  std::uint64_t paths = 0;
  std::uint64_t comparisons = 0;
  /// Comparisons skipped for infinite values, or for lack of noise beyond rounding.
  std::uint64_t skipped = 0;
  bool skips_the_end = false;  ///< Whether any comparison at t_end was skipped.
  /// The largest difference as a share of what chance allows, and in which statistic.
  double largest = 0;
  std::string where;

  bool passed() const { return largest <= 1; }
};

struct Validation {
  Provenance run;
  WordsCheck words;
  PathsCheck paths;
  EnsemblesCheck ensembles;

  bool passed() const { return words.passed() && paths.passed() && ensembles.passed(); }
  /// Whether the validation passed only because no check could decide: rounding may explain every
  /// path's deviation, and the ensembles have too little noise to be compared.
  bool is_inconclusive() const {
    return passed() && paths.amplifying_paths == paths.paths && ensembles.skips_the_end;
  }
};

/// `options.paths` is the size of each ensemble; the default is a size that the reference runs in
/// seconds. `make_engine` replaces the backend that the options choose.
Validation validate(const Model& given, const RunOptions& options,
                    const PilotedSimulator::EngineFactory& make_engine = {});

}  // namespace shoal

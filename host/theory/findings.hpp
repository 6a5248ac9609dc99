#pragma once

#include <array>
#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "analysis/growth/verdict.hpp"
#include "analysis/numerics/hurwitz.hpp"
#include "analysis/numerics/left_out.hpp"

// What theory says about a model at one point of its parameters.

namespace shoal::theory {

/// A part of the theory, or the reason why it is left out.
template <class T>
struct Finding {
  std::optional<T> value;
  /// Completes "left out, because ...". Beside a value, it explains an unusual one.
  std::string reason;

  explicit operator bool() const { return value.has_value(); }
  const T& operator*() const { return *value; }
  const T* operator->() const { return &*value; }
};

/// What `work` returns, or its reason for throwing LeftOut.
template <class Work>
auto attempt(const Work& work) -> Finding<decltype(work())> {
  try {
    return {work()};
  } catch (const LeftOut& reason) {
    return {std::nullopt, reason.what()};
  }
}

template <class T>
using ByState = std::vector<T>;
template <class T>
using ByPair = std::vector<std::vector<T>>;
/// A value at each saved time.
using Course = std::vector<double>;

/// Of the deviations from an equilibrium. T is a number for the stationary law, or a course.
template <class T>
struct Fluctuations {
  ByState<T> mean;
  ByPair<T> covariance;
};

struct Stability {
  std::vector<std::complex<double>> eigenvalues;  ///< The largest real part comes first.
  bool is_stable = false;
  std::vector<std::complex<double>> multipliers;  ///< Only for a map; in the same order.

  double spectral_abscissa() const { return eigenvalues.front().real(); }
};

/// The moment equations of one order, closed by an approximation.
struct Closure {
  double growth = 0;
  Finding<HurwitzTest> hurwitz;
};

struct MomentCourses {
  Finding<ByState<Course>> first;
  Finding<ByPair<Course>> second;
};

struct Courses {
  std::vector<double> time;
  /// In the model's own coordinates, and with populations as logarithms.
  std::array<Finding<Fluctuations<Course>>, 2> fluctuations;
  MomentCourses exact;
  MomentCourses closed;
};

struct EquilibriumFindings {
  ByState<double> state;
  std::vector<std::size_t> absent;  ///< The populations that are 0 there.
  bool is_degenerate = false;
  Finding<Stability> stability;
  // For the first moments and for the second.
  std::array<Finding<double>, 2> moment_growth;
  std::array<Finding<Closure>, 2> closure;
  // In the model's own coordinates, and with populations as logarithms.
  std::array<Finding<Fluctuations<double>>, 2> stationary;
  std::array<bool, 2> stationary_is_exact{};
  /// Why the approximate laws among those may be far off; empty if there is no reason to think so.
  std::string doubt_about_stationary;
  std::string doubt_about_state;            ///< Why the equilibrium itself may be inexact.
  std::optional<Finding<Courses>> courses;  ///< Only if they were asked for.
};

/// The manual's names for the two entries of the arrays above.
inline constexpr std::array kOrderNames{"first", "second"};
inline constexpr std::array kCoordinatePrefixes{"", "log_"};

struct PopulationFindings {
  std::size_t state = 0;
  Finding<double> growth_index;
  Verdict verdict;
};

struct Findings {
  std::vector<double> parameters;
  std::optional<double> period;  ///< Only if the model changes with time, and repeats.
  std::vector<PopulationFindings> populations;
  /// One at which all populations are present comes first, if there is one.
  std::vector<EquilibriumFindings> equilibria;
  /// Sentences that say which drift the equilibria belong to, where that is not plain.
  std::vector<std::string> notes_on_equilibria;
  /// For each population, the least spectral abscissa among the equilibria without it. It is empty
  /// if the model cannot have equilibria.
  std::vector<Finding<double>> boundary_abscissas;
  bool has_noise = false;  ///< Whether anything drives fluctuations around the equilibria.
  std::string why_no_equilibria;
  std::string why_faces_are_skipped;  ///< Empty if the whole boundary was searched.

  /// The first equilibrium's courses, or null.
  const Courses* courses() const {
    if (equilibria.empty()) return nullptr;
    const auto& found = equilibria.front().courses;
    return found && *found ? &**found : nullptr;
  }
};

}  // namespace shoal::theory

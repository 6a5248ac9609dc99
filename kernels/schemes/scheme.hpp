#pragma once

// The schemes of integration, and what the rest of Shoal must know about each.

namespace shoal::kernels {

/// Checkpoints store these numbers, so a new scheme goes last.
enum class Scheme { kHeun, kEuler, kMilstein, kImplicit };

struct SchemeTraits {
  const char* name = nullptr;  ///< As users write it.
  /// Order 2 needs the terms of host/system/second_order.cpp, and coefficients of mid-step.
  int weak_order = 1;
  /// It solves for the step's end with the drift's Jacobian, and is stable at any step.
  bool is_implicit = false;
  /// It adds the terms of host/system/milstein.cpp, which hold only if the noise commutes.
  bool has_milstein_terms = false;
};

constexpr SchemeTraits traits_of(Scheme scheme) {
  switch (scheme) {
    case Scheme::kHeun: return {.name = "heun", .weak_order = 2};
    case Scheme::kEuler: return {.name = "euler"};
    case Scheme::kMilstein: return {.name = "milstein", .has_milstein_terms = true};
    case Scheme::kImplicit: return {.name = "implicit", .weak_order = 2, .is_implicit = true};
  }
  return {};
}

constexpr int count_schemes() {
  int count = 0;
  while (traits_of(static_cast<Scheme>(count)).name != nullptr) ++count;
  return count;
}

/// Selects a scheme's overload of `move_by`, which the scheme's own file defines.
template <Scheme>
struct Using {};

}  // namespace shoal::kernels

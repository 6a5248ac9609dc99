#pragma once

#include <functional>
#include <string>

#include "host/ensemble/run_options.hpp"

namespace shoal {

/// A quantity's value with its 95% interval, which has no width in theory.
struct Estimate {
  double value;  ///< NaN where it is undefined.
  double low;
  double high;
  std::string remark;  ///< Why it is undefined, or a warning from its simulation.
};

/// One of the dotted quantities of `shoal solve`, ready to be evaluated again and again.
struct Quantity {
  bool is_simulated = false;
  /// Throws an InputError for values that the model refuses.
  std::function<Estimate(const Overrides&)> at;
};

/// Refuses a name, given with `flag`, that is no quantity of this model.
Quantity find_quantity(const Model& model, const std::string& name, const RunOptions& options,
                       const std::string& flag);

}  // namespace shoal

#pragma once

#include <nlohmann/json.hpp>

#include <optional>
#include <string>

#include "host/ensemble/run_options.hpp"

namespace shoal {

struct Question {
  std::string parameter;  ///< Or a state, for its initial value.
  double low = 0;
  double high = 0;
  std::string quantity;
  std::optional<double> target;  ///< Without one, the quantity is minimised.
};

/// The document of `shoal solve`. If the range holds no answer, its "value" is null and its
/// "reason" says why. Simulations use the same random numbers at every value of the parameter.
nlohmann::ordered_json solve(const Model& model, const Question& question,
                             const RunOptions& options = {});

}  // namespace shoal

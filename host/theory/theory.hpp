#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "host/model/values.hpp"
#include "host/theory/findings.hpp"

namespace shoal {

/// All that can be said about a model without simulating it. Derivatives are taken once, on
/// construction, for any values. Each thread needs its own copy.
class Theory {
 public:
  struct Quantity {
    double value;        ///< NaN if it is undefined for these values.
    std::string reason;  ///< Why it is; or, beside a value, a sentence of doubt about it.
  };

  explicit Theory(const Model& model);
  Theory(const Theory& other);
  Theory& operator=(const Theory&) = delete;
  ~Theory();

  /// Time courses are added if saved times are given.
  theory::Findings findings(const Values& values, std::span<const double> times = {});

  /// The dotted names of the single numbers that scans list and `shoal solve` accepts. They
  /// depend on the model alone.
  const std::vector<std::string>& quantity_names() const;

  /// Whether one of them is among the few that a narrow table should show for this model.
  bool is_headline(const std::string& name) const;

  /// Those numbers, read from the findings; NaN where one is undefined.
  std::vector<double> quantities(const theory::Findings& findings) const;

  /// Works out one of them alone.
  Quantity quantity(const Values& values, const std::string& name);

  /// Whether the sign of that population's growth index is proved to decide its fate.
  bool index_decides(const Values& values, const std::string& population);

  /// Why the model has no equilibria to examine, whatever its values; else empty.
  const std::string& why_no_equilibria() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace shoal

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/model/model.hpp"
#include "host/reader/distributions.hpp"

namespace shoal {

struct Advice {
  std::string remedy;
  std::optional<std::string> replacement;  ///< What was probably meant.
};

/// What the names in an expression stand for. This base knows `pi` alone.
class Vocabulary {
 public:
  virtual ~Vocabulary() = default;

  virtual std::optional<Expr> find(std::string_view name);
  /// The remedy for a name that `find` does not know.
  virtual Advice advice(std::string_view name) const;
  /// The symbol for a running statistic, if these are available.
  virtual std::optional<Expr> track(const Running& /*running*/) { return std::nullopt; }
  /// Where the draws of an expression at this place go, if it may draw.
  virtual std::optional<DrawRecorder> recorder(const Place& /*place*/) { return std::nullopt; }
};

/// Parses the place's text, or refuses it with a mark at the fault.
Expr parse_expression(const Place& place, Vocabulary& vocabulary);

/// The value of an expression without names, such as "1e6" or "pi/3".
double parse_number(const Place& place);

}  // namespace shoal

#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "host/model/model.hpp"

// The functions of the expression language that draw random numbers.

namespace shoal {

/// Adds the draws of one expression to a list, and notes what their arguments must satisfy.
class DrawRecorder {
 public:
  DrawRecorder(std::vector<Draw>& draws, std::vector<Demand>& demands, const Place& place)
      : draws_(draws), demands_(demands), place_(place) {}

  Expr draw(Draw::Law law, std::vector<Expr> arguments = {});
  /// Returns `argument`, and requires `holds` to be true. That is checked before the run if `holds`
  /// uses only parameters; otherwise the result is NaN where it is false.
  Expr demand(const Expr& argument, const Expr& holds, const std::string& remedy);

 private:
  std::vector<Draw>& draws_;
  std::vector<Demand>& demands_;
  const Place& place_;
};

struct Distribution {
  std::size_t arguments = 0;
  Expr (*build)(DrawRecorder&, std::span<const Expr>) = nullptr;
};

const std::map<std::string, Distribution, std::less<>>& distributions();

}  // namespace shoal

#pragma once

#include <cmath>
#include <string>

#include "tests/theory/documents.hpp"

// Short ways to ask for the growth index and the verdict of a population x.

namespace shoal::testing {

inline std::string logistic(const std::string& rate, const std::string& rest = "") {
  return one_population("x*(" + rate + " - x)*dt", rest);
}

/// The index of dx = x*(rate - x)*dt.
inline double index_of(const std::string& rate, const std::string& rest = "") {
  const Json index = analysis_of(logistic(rate, rest))["growth_index"]["x"];
  return index.is_null() ? NAN : index.get<double>();
}

inline std::string reason_for(const std::string& rate, const std::string& rest = "") {
  return why_left_out(analysis_of(logistic(rate, rest)), "growth_index.x");
}

inline std::string impulse(const std::string& trigger, const std::string& value) {
  return "[[impulse]]\ncounter = 'k'\n" + trigger + "\nset.x = '" + value + "'\n";
}

inline std::string outcome(const std::string& text, const std::string& name = "x", double p = 1) {
  return analysis_of(text, {{"p", p}})["verdict"][name]["outcome"];
}

inline std::string undecided_because(const std::string& text) {
  const Json verdict = analysis_of(text)["verdict"]["x"];
  return verdict["outcome"] == "not decided" ? verdict["reason"] : verdict["outcome"];
}

}  // namespace shoal::testing

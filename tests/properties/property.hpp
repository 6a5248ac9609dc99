#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cstdlib>
#include <sstream>

namespace shoal::testing {

/// Uniform from the first case on, whereas RapidCheck's own ranges start narrow.
inline std::size_t draw_below(std::size_t count) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, count));
}

/// Checks a RapidCheck property on that many cases. The seed is fixed unless RC_PARAMS is set, as
/// in RC_PARAMS="seed=2 max_success=100000".
template <class Property>
void check_property(int cases, const Property& property, bool shrinks = true) {
  rc::detail::TestParams parameters = rc::detail::configuration().testParams;
  if (std::getenv("RC_PARAMS") == nullptr) {
    parameters.seed = 1;
    parameters.maxSuccess = cases;
    parameters.disableShrinking = !shrinks;
  }
  const rc::detail::TestResult result =
      rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
}

}  // namespace shoal::testing

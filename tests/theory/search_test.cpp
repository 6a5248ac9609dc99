#include "analysis/numerics/search.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

namespace shoal::theory {
namespace {

using std::numbers::pi;

SearchRange between(double low, double high) { return {low, high, 32, 1e-12}; }

TEST(Search, FindsTheLowestCrossingAndNoticesTheOthers) {
  const Crossings found = find_crossings([](double x) { return std::cos(x); }, between(0, 9));
  ASSERT_TRUE(found.lowest);
  EXPECT_NEAR(found.lowest->at, pi / 2, 1e-11);
  EXPECT_FALSE(found.lowest->is_jump);
  EXPECT_THAT(found.further,
              ::testing::Pointwise(::testing::DoubleNear(0.15), {1.5 * pi, 2.5 * pi}));
}

TEST(Search, SaysWhenThereIsNoCrossing) {
  EXPECT_FALSE(find_crossings([](double x) { return 1 + x * x; }, between(-1, 1)).lowest);
  EXPECT_FALSE(find_crossings([](double) { return NAN; }, between(-1, 1)).lowest);
}

TEST(Search, TellsAJumpOrAPoleFromARoot) {
  for (const Curve& f : {Curve([](double x) { return x > 0.3 ? 1 : -2; }),
                         Curve([](double x) { return 1 / (x - 0.3); })}) {
    const auto crossing = find_crossings(f, between(0, 1)).lowest;
    ASSERT_TRUE(crossing);
    EXPECT_NEAR(crossing->at, 0.3, 1e-11);
    EXPECT_TRUE(crossing->is_jump);
  }
}

TEST(Search, CopesWithInfiniteAndUndefinedValues) {
  const auto logarithm = [](double x) { return std::log(x) + 6; };
  EXPECT_NEAR(find_crossings(logarithm, between(0, 1)).lowest->at, std::exp(-6), 1e-13);
  EXPECT_NEAR(find_crossings(logarithm, between(-1, 1.3)).lowest->at, std::exp(-6), 1e-13);
}

TEST(Search, AcceptsACrossingInANarrowHoleOnly) {
  const auto with_hole = [](double width) {
    return [=](double x) { return std::abs(x - 0.5) < width ? NAN : x - 0.5; };
  };
  EXPECT_NEAR(find_crossings(with_hole(1e-6), between(0, 1)).lowest->at, 0.5, 1e-7);
  EXPECT_NEAR(find_crossings(with_hole(1e-6), between(0, 1.1)).lowest->at, 0.5, 1e-7);
  EXPECT_FALSE(find_crossings(with_hole(0.01), between(0, 1)).lowest);
}

TEST(Search, FindsWhereAPlateauAtTheTargetBegins) {
  const auto plateau = [](double x) { return std::min(x - 0.3, 0.0); };
  EXPECT_NEAR(find_crossings(plateau, between(0, 1)).lowest->at, 0.3, 1e-11);
}

TEST(Search, FindsTheLeastOfSeveralMinima) {
  const auto waves = [](double x) { return std::cos(x) - x / 10; };
  EXPECT_NEAR(*find_minimum(waves, between(0, 11)), 3 * pi + std::asin(0.1), 1e-7);
}

TEST(Search, MinimumAtAnEdgeIsThatEdge) {
  EXPECT_EQ(find_minimum([](double x) { return std::exp(x); }, between(-2, 3)), -2);
  EXPECT_EQ(find_minimum([](double x) { return -x; }, between(-2, 3)), 3);
  EXPECT_NEAR(*find_minimum([](double x) { return (x - 0.001) * (x - 0.001); }, between(0, 1)),
              0.001, 1e-8);
  EXPECT_FALSE(find_minimum([](double) { return NAN; }, between(0, 1)));
}

}  // namespace
}  // namespace shoal::theory

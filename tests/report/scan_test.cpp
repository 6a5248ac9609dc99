#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "host/reader/reader.hpp"
#include "host/report/scan/boundaries.hpp"

namespace shoal::report {
namespace {

using namespace ::testing;
using Numbers = std::vector<double>;

/// Its growth index is r - s^2/2.
Model logistic() {
  return parse_model(R"(
    parameters = { r = 1, s = 1, K = 1 }
    populations.n = 1
    noise.B = { kind = "wiener" }
    equations.dn = "n*(r - n/K)*dt + s*n*dB")");
}

Numbers counting(std::size_t count) {
  Numbers values(count);
  std::iota(values.begin(), values.end(), 0.0);
  return values;
}

/// The digest of a grid whose single quantity is that function of the coordinates.
template <class Function>
ScanSummary digest_of(std::vector<Axis> axes, const Function& function) {
  const Grid grid(logistic(), std::move(axes));
  ScanSummary digest(grid, {{Measure::Kind::kTheory, 0, "growth_index.n"}});
  for (std::uint64_t i = 0; i < grid.size(); ++i) {
    const ScanPoint point{.coordinates = grid.coordinates(i)};
    digest.add(point, std::array{function(point.coordinates)});
  }
  return digest;
}

TEST(Contour, ACircleIsOneClosedLine) {
  const Field field = [](double x, double y) { return std::hypot(x - 5, y - 5) - 3.3; };
  Lattice lattice{counting(11), counting(11)};
  for (const double y : lattice.y)
    for (const double x : lattice.x) lattice.values.push_back(field(x, y));
  const auto [x, y] = zero_contour(lattice, field);
  ASSERT_THAT(x, AllOf(Contains(IsNan()).Times(1), SizeIs(Gt(20))));
  EXPECT_EQ(x.front(), x.end()[-2]);
  EXPECT_EQ(y.front(), y.end()[-2]);
  for (std::size_t i = 0; i + 1 < x.size(); ++i) EXPECT_NEAR(field(x[i], y[i]), 0, 1e-4);
}

TEST(Contour, ASaddleCutsOffTheCornersThatDifferFromItsCentre) {
  const auto [x, y] = zero_contour({{0, 1}, {0, 1}, {3, -1, -1, 3}});
  EXPECT_THAT(x, Pointwise(NanSensitiveDoubleEq(), Numbers{0.75, 1, NAN, 0, 0.25, NAN}));
  EXPECT_THAT(y, Pointwise(NanSensitiveDoubleEq(), Numbers{0, 0.25, NAN, 0.75, 1, NAN}));
}

TEST(Contour, NeitherRoundingNorAGapIsACrossing) {
  EXPECT_THAT(zero_contour({counting(6), {0}, {1e-17, -1e-17, -1, NAN, 1, -3}}).x,
              ElementsAre(4.25));
}

TEST(ScanSummary, SortsTheAxesAndSlicesAlongTheShortest) {
  const ScanSummary digest =
      digest_of({{"K", {2, 1}}, {"r", {3, 1, 2}}, {"s", {4, 3, 2, 1}}},
                [](const Numbers& at) { return 100 * at[0] + 10 * at[1] + at[2]; });
  EXPECT_EQ(digest.x().name, "s");
  EXPECT_EQ(digest.y().name, "r");
  EXPECT_THAT(digest.slices(), ElementsAre(Overrides{{"K", 1}}, Overrides{{"K", 2}}));
  EXPECT_THAT(digest.sheet(0, 1),
              ElementsAre(211, 212, 213, 214, 221, 222, 223, 224, 231, 232, 233, 234));
  EXPECT_FALSE(digest.leaves_out_points());
}

TEST(ScanSummary, HoldsAPartOfALargeGridButTheExtremesOfAll) {
  const ScanSummary digest =
      digest_of({{"r", counting(400)}, {"s", counting(400)}},
                [](const Numbers& at) { return std::hypot(at[0] - 1, at[1] - 1); });
  EXPECT_TRUE(digest.leaves_out_points());
  EXPECT_THAT(digest.sheet(0, 0), AllOf(SizeIs(Lt(20'000)), Each(Gt(0))));
  EXPECT_THAT(digest.range(0).least.coordinates, ElementsAre(1, 1));
  EXPECT_THAT(digest.range(0).greatest.coordinates, ElementsAre(399, 399));
}

TEST(Boundaries, AreExactBetweenTheScansPointsAndInterpolatedWithoutTime) {
  const ScanSummary digest =
      digest_of({{"s", {0, 3}}}, [](const Numbers& at) { return 1.5 - at[0] * at[0] / 2; });
  const auto crossings = [&](double seconds) {
    return find_boundaries(logistic(), {{"r", 1.5}}, digest, seconds).found.at(0).in_slice[0].x;
  };
  EXPECT_THAT(crossings(600), ElementsAre(DoubleNear(std::sqrt(3), 1e-6)));
  EXPECT_THAT(crossings(0), ElementsAre(DoubleEq(1)));
}

TEST(Boundaries, SayWhenThereWasNoTimeForThem) {
  const ScanSummary digest(Grid(logistic(), {{"s", {0, 3}}}), {});
  EXPECT_FALSE(find_boundaries(logistic(), {}, digest, 0).affordable);
}

}  // namespace
}  // namespace shoal::report

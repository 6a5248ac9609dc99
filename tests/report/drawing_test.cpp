#include <gmock/gmock.h>

#include <cmath>
#include <limits>

#include "host/report/drawing/outline.hpp"
#include "host/report/figure.hpp"
#include "host/report/markup.hpp"

namespace shoal::report {
namespace {

using namespace ::testing;
using Numbers = std::vector<double>;

std::vector<std::string> labels(const Scale& scale) {
  std::vector<std::string> texts;
  for (const Tick& tick : scale.ticks())
    if (!tick.text.empty())
      texts.push_back(tick.text + (tick.exponent.empty() ? "" : "^" + tick.exponent));
  return texts;
}

TEST(Markup, EscapesTagsAndQuotesAndKeepsOtherScripts) {
  EXPECT_EQ(escaped("<a b=\"c\">&σ鱼🐟\n"), "&lt;a b=&quot;c&quot;&gt;&amp;σ鱼🐟\n");
}

TEST(Markup, ReplacesWhatXmlForbids) {
  EXPECT_EQ(escaped(std::string("a\0b\x1b", 4)), "a\uFFFDb\uFFFD");
  EXPECT_EQ(escaped("\xEF\xBF\xBF"), "\uFFFD");
  EXPECT_EQ(escaped("\xC0\xBC"), "\uFFFD\uFFFD") << "an overlong <";
  EXPECT_EQ(escaped("\xED\xA0\x80"), "\uFFFD\uFFFD\uFFFD") << "a surrogate";
  EXPECT_EQ(escaped("\xE9<"), "\uFFFD&lt;") << "a cut sequence must not swallow the <";
}

TEST(Markup, ShortensAtWholeCharacters) {
  EXPECT_EQ(shortened("αβγδ", 4), "αβγδ");
  EXPECT_EQ(shortened("αβγδε", 4), "αβγ…");
}

TEST(Markup, AFileStemStaysInItsFolder) {
  EXPECT_EQ(file_stem("fan-../a b:鱼\xFF"), "fan-___a_b_鱼_");
  EXPECT_LT(file_stem(std::string(1000, 'x')).size(), 200);
}

TEST(Scale, TicksAreRoundNumbers) {
  EXPECT_THAT(labels({"", Numbers{0, 100}}), ElementsAre("0", "20", "40", "60", "80", "100"));
  EXPECT_THAT(labels({"", Numbers{-0.11, 0.3}}), ElementsAre("−0.1", "0", "0.1", "0.2", "0.3"));
  EXPECT_THAT(labels({"", Numbers{0, 3e-300}}),
              ElementsAre("0", "1×10^−300", "2×10^−300", "3×10^−300"));
}

TEST(Scale, LogarithmicTicksAreDecades) {
  EXPECT_THAT(labels({"", Numbers{0.01, 10}, Spacing::kLogarithmic}),
              ElementsAre("0.01", "0.1", "1", "10"));
  EXPECT_THAT(labels({"", Numbers{1e-300, 1e300}, Spacing::kLogarithmic}),
              ElementsAre("10^−300", "10^−200", "10^−100", "10^0", "10^100", "10^200", "10^300"));
}

TEST(Scale, AnyRangeGetsDistinctLabelsAndPositions) {
  using Limits = std::numeric_limits<double>;
  const Numbers ends{-Limits::max(),
                     -1e300,
                     -1,
                     0,
                     1e-320,
                     1e-300,
                     1,
                     1 + 1e-15,
                     1 + 1e-8,
                     1.5,
                     1e300,
                     Limits::max(),
                     Limits::infinity(),
                     Limits::quiet_NaN()};
  for (const Spacing spacing : {Spacing::kLinear, Spacing::kLogarithmic}) {
    for (const double a : ends) {
      for (const double b : ends) {
        const Scale scale = Scale("", Numbers{a, b}, spacing).padded();
        const std::vector<std::string> texts = labels(scale);
        EXPECT_THAT(texts, SizeIs(AllOf(Ge(2), Le(10)))) << a << " to " << b;
        EXPECT_EQ(std::ranges::adjacent_find(texts), texts.end()) << a << " to " << b;
        EXPECT_THAT(scale.position(1), AllOf(Ge(0), Le(1))) << a << " to " << b;
      }
    }
  }
}

TEST(Scale, AConstantLiesInTheMiddle) {
  EXPECT_NEAR(Scale("", Numbers{7, NAN, 7}).position(7), 0.5, 1e-12);
}

TEST(Scale, DecayIsLogarithmicButARampFromNearZeroIsNot) {
  Numbers decay;
  Numbers ramp;
  for (int k = 0; k < 10'000; ++k) {
    decay.push_back(std::exp(-k / 1000.0));
    ramp.push_back(k);
  }
  EXPECT_EQ(spacing_of_data(decay), Spacing::kLogarithmic);
  EXPECT_EQ(spacing_of_data(ramp), Spacing::kLinear);
  decay.push_back(-1);
  EXPECT_EQ(spacing_of_data(decay), Spacing::kLinear);
}

TEST(Scale, AGridKeepsItsOwnSpacing) {
  EXPECT_EQ(spacing_of_grid(Numbers{0.1, 1, 10}), Spacing::kLogarithmic);
  EXPECT_EQ(spacing_of_grid(Numbers{0.001, 1, 2}), Spacing::kLinear);
}

TEST(Scale, OnlySmallProbabilitiesAreLogarithmic) {
  EXPECT_NEAR(probability_scale("", Numbers{0, 1e-12, 1e-8}).position(1e-10), 0.5, 1e-9);
  EXPECT_NEAR(probability_scale("", Numbers{0, 1e-12, 0.8}).position(0.5), 0.5, 1e-9);
}

TEST(Outline, ALineBreaksAtNanAndShowsALonePoint) {
  EXPECT_EQ(line_outline(std::vector<Point>{{0, 0}, {10, 5}, {20, NAN}, {30, 1}}),
            "M0.0 0.0L10.0 5.0M27.0 1.0L33.0 1.0");
}

TEST(Outline, ABandRunsOutAlongOneEdgeAndBackAlongTheOther) {
  EXPECT_EQ(band_outline(std::vector<Point>{{0, 1}, {9, 2}}, std::vector<Point>{{0, 5}, {9, 6}}),
            "M0.0 1.0L9.0 2.0L9.0 6.0L0.0 5.0Z");
}

TEST(Outline, ThinningKeepsASingleSpike) {
  std::vector<Point> points(400'000);
  for (std::size_t k = 0; k < points.size(); ++k) points[k] = {static_cast<double>(k) / 1000, 100};
  points[123'456].y = 7;
  EXPECT_THAT(line_outline(points), AllOf(HasSubstr("L123.5 7.0"), SizeIs(Lt(25'000))));
}

TEST(Chart, PutsMarksWhereTheAxesSay) {
  Chart chart({"x", Numbers{0, 10}}, {"y", Numbers{1, 100}, Spacing::kLogarithmic}, 200);
  chart.dots(Numbers{2.5}, Numbers{10}, 3, {kBlue}, "a<b");
  EXPECT_THAT(chart.svg("c&d"), AllOf(HasSubstr(R"(cx="100.0" cy="100.0")"), HasSubstr(">a&lt;b<"),
                                      HasSubstr("<title>c&amp;d</title>")));
}

TEST(Chart, CellsRunFromTheBottomLeftAndUndefinedOnesAreGrey) {
  const Numbers unit{0, 1};
  Chart chart({"x", unit}, {"y", unit}, 200);
  const Numbers edges{0, 0.5, 1};
  chart.cells(edges, edges, Numbers{0, NAN, 1, 1}, {"z", unit}, Ramp::kSequential);
  EXPECT_THAT(chart.svg(""), AllOf(HasSubstr(R"("#440154" d="M0.0 200.0H200.0V100.0H0.0Z")"),
                                   HasSubstr(R"("#999999" d="M200.0 200.0H400.0V100.0H200.0Z")"),
                                   HasSubstr(R"("#fde725" d="M0.0 100.0H400.0V0.0H0.0Z")")));
}

}  // namespace
}  // namespace shoal::report

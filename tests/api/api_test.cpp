// What only C++ callers meet. tests/python/ compares every command with the command line.

#include <gmock/gmock.h>

#include <cmath>
#include <cstdint>
#include <limits>

#include "host/api/shoal.hpp"

namespace shoal::api {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

Model decay() {
  return Model::parse(R"(
    parameters = { r = -1 }
    populations = { x = 1 }
    equations = { dx = "r*x*dt" }
    run = { t_end = 1, dt = 0.1, save_every = 0.5, paths = 4 })");
}

TEST(Api, NumbersKeepEveryDigit) {
  EXPECT_EQ(Number(std::numeric_limits<std::uint64_t>::max()).text(), "18446744073709551615");
  EXPECT_EQ(Number(0.1 + 0.2).text(), "0.30000000000000004");
  EXPECT_EQ(Number(0).text(), "0");
}

TEST(Api, PointersReachIntoTheDocument) {
  const Result result = decay().run({.set = {{"r", "-1/2"}}, .backend = "reference"});
  EXPECT_THAT(result.numbers("/time"), ElementsAre(0, 0.5, 1));
  EXPECT_NEAR(result.number("/series/x/mean/2"), std::exp(-0.5), 1e-12);
  EXPECT_TRUE(std::isnan(result.number("/series/x/skewness/0")));
  EXPECT_EQ(result.number("/run/dt_chosen"), 0);
}

TEST(Api, PointersToAnythingElseAreRefused) {
  const Result result = decay().run({.backend = "reference"});
  for (const char* pointer : {"/series/y", "series", "/time/3", "/time", "/run/backend"})
    EXPECT_THAT([&] { result.number(pointer); }, ThrowsMessage<InputError>(HasSubstr(pointer)));
  EXPECT_THROW(result.numbers("/run/dt"), InputError);
}

TEST(Api, AxesTakeValuesOrARange) {
  const Result result =
      decay().scan({{"r", {0, 0.5}}, {"x", {"1:3:3"}}}, {.paths = 0, .analyze = true});
  EXPECT_THAT(result.numbers("/vary/r"), ElementsAre(0, 0.5));
  EXPECT_THAT(result.numbers("/vary/x"), ElementsAre(1, 2, 3));
  EXPECT_DOUBLE_EQ(result.number("/points/5/growth_index/x"), 0.5);
}

TEST(Api, SolveSaysWhetherItFoundAnAnswer) {
  const Model model = decay();
  EXPECT_NEAR(model.solve({"r", -1, 2, "growth_index.x = 0.3"}).number("/value"), 0.3, 1e-7);
  EXPECT_FALSE(model.solve({"r", 1, 2, "growth_index.x = 0.3"}).succeeded());
}

TEST(Api, ErrorsNameOptionsAsTheCallerWroteThem) {
  const Model model = decay();
  const auto expect_refusal = [&](const Options& options, const char* text) {
    EXPECT_THAT([&] { model.run(options); },
                ThrowsMessage<InputError>(
                    ::testing::AllOf(HasSubstr(text), ::testing::Not(HasSubstr("--")))));
  };
  expect_refusal({.t_end = -1}, "t_end: the run ends at -1");
  expect_refusal({.save_every = -2}, "as in: save_every=2");
  expect_refusal({.set = {{"r", "one"}}}, R"(set["r"]: )");
  expect_refusal({.paths = 5, .tolerance = 0.1}, "Leave out paths or tolerance.");
  expect_refusal({.checkpoint_every = 1}, R"(Add checkpoint="FILE".)");
}

TEST(Api, DocumentsKeepTheSpellingOfFlags) {
  const Model model =
      Model::parse("parameters.T = 1\nvariables.x = 1\nequations.dx = '-x*dt'\nrun.t_start = 'T'");
  const Result result = model.scan({{"T", {0, 5}}}, {.t_end = 2, .backend = "reference"});
  EXPECT_THAT(result.json(), HasSubstr("--t-end: the run ends at 2"));
}

TEST(Api, AStopEndsOneCallOnly) {
  const Model model = decay();
  double share = 0;
  EXPECT_THROW(model.run({.paths = 1e9,
                          .backend = "reference",
                          .on_progress = [&](double done) { share = done; },
                          .should_stop = [&] { return share > 0; }}),
               Stopped);
  EXPECT_TRUE(model.run({.backend = "reference"}).succeeded());
}

}  // namespace
}  // namespace shoal::api

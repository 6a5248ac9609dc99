#include <gmock/gmock.h>

#include "host/codegen/program.hpp"
#include "host/ensemble/piloted_simulator.hpp"
#include "host/support/files.hpp"
#include "tests/support/encodings.hpp"
#include "tests/support/models.hpp"

// The slips that people make most: each message names the cause and shows the line mended.

namespace shoal::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

const std::string kGood = R"([parameters]
a = 0.5
growth = 2
[populations]
x = 1
[noise]
B1 = { kind = "wiener" }
[noise.z]
kind = "trichotomous"
q = 0.25
tau = 3
amplitude = 1
[equations]
dx = "a*x*dt"
[run]
t_end = 1
)";

std::string refusal_of_line(const std::string& text) {
  return refusal([&] { PilotedSimulator(parse_model(text), {}).plan(); });
}

const std::string kMendedDerivative = R"(dx = "(a*x)*dt")";

struct Slip {
  std::string typed;
  const char* cause;
  std::string mended;
};

/// Each slip replaces the `good` part of the model, and so does its mended form, with success.
void expect_mended(const std::string& good, const std::vector<Slip>& slips) {
  for (const auto& [typed, cause, mended] : slips) {
    EXPECT_THAT(refusal_of_line(replaced(kGood, good, typed)),
                AllOf(HasSubstr(cause), HasSubstr(mended)));
    EXPECT_EQ(refusal_of_line(replaced(kGood, good, mended)), "(not refused)") << mended;
  }
}

TEST(MendedLine, OfAnExpression) {
  expect_mended("a*x*dt",
                {
                    {"2x*dt", "operator is missing", "2*x*dt"},
                    {"a(x+1)*dt", "operator is missing", "a*(x+1)*dt"},
                    {"2x(1 − x²)dt + a sin(t) x dB1", "operator is missing",
                     "2*x*(1 − x²)*dt + a*sin(t)*x*dB1"},
                    {"ax*dt", "unknown name 'ax'", "a*x*dt"},
                    {"a*x*dt + xdB1", "unknown name 'xdB1'", "a*x*dt + x*dB1"},
                    {"x/ax*dt", "unknown name 'ax'", "x/(a*x)*dt"},
                    {"x/2a*dt", "needs brackets", "x/2*a*dt"},
                    {"x*[a - x]*dt", "unexpected character '['", "x*(a - x)*dt"},
                    {"a*x(t)*dt + x*dB1(t)", "take no argument", "a*x*dt + x*dB1"},
                    {"a*x", "no 'dt'", "(a*x)*dt"},
                    {"a*x + 2*x*dB1", "'a*x' has no differential", "a*x*dt + 2*x*dB1"},
                    {"a - x*dt", "'a' has no differential", "(a - x)*dt"},
                    {"x*dt + x*B1", "unknown name 'B1'", "x*dt + x*dB1"},
                    {"grwoth*x*dt - grwoth*dt", "unknown name 'grwoth'", "growth*x*dt - growth*dt"},
                    {"epx(x)*dt", "unknown function 'epx'", "exp(x)*dt"},
                });
}

TEST(MendedLine, OfAnEquation) {
  expect_mended(R"(dx = "a*x*dt")",
                {
                    {R"("dx/dt" = "a*x")", "not a derivative", kMendedDerivative},
                    {R"(dx/dt = "a*x")", "with differentials", kMendedDerivative},
                    {"dx/dt = a*x", "with differentials", kMendedDerivative},
                    {R"(x' = "a*x")", "with differentials", kMendedDerivative},
                    {R"(dx(t) = "a*x*dt")", "bare name", R"(dx = "a*x*dt")"},
                    {R"(x = "a*x*dt")", "'d' and the name", R"(dx = "a*x*dt")"},
                    {"dx = a*x*dt  # growth", "in quotes", R"(dx = "a*x*dt")"},
                    {"dx = 2×π·min(x, 1)*dt", "in quotes", R"(dx = "2*π*min(x, 1)*dt")"},
                });
}

TEST(MendedLine, OfToml) {
  expect_mended("a = 0.5", {
                               {"a = 1/2", "in quotes", R"(a = "1/2")"},
                               {"a = .5", "decimal point", "a = 0.5"},
                               {"a = 0,5", "decimal point", "a = 0.5"},
                               {"a = 1,000,000", "no other mark", "a = 1000000"},
                               {"a = 0.5;", "without ';'", "a = 0.5"},
                               {"a = 0.5 % rate", "comment", "a = 0.5 # rate"},
                               {"a: 0.5", "with '='", "a = 0.5"},
                           });
  expect_mended(R"({ kind = "wiener" })",
                {{"{ kind = wiener }", "in quotes", R"({ kind = "wiener" })"}});
  expect_mended("t_end = 1", {{"t_ned = 1", "unknown key 't_ned'", "t_end = 1"}});
  expect_mended("[run]", {{"[rnu]", "unknown table 'rnu'", "[run]"}});
  EXPECT_THAT(refusal_of_line(replaced(kGood, "0.5", "1,000")), HasSubstr("as 1000 or as 1,"));
  EXPECT_THAT(refusal_of_line("```toml\n" + kGood), HasSubstr("Markdown"));
}

TEST(MendedLine, OfAValueOutOfRange) {
  expect_mended("x = 1", {{"x = -3", "cannot start below 0", "x = 3"}});
  expect_mended("q = 0.25",
                {{"q = 0.6", "at most 0.5", "q = 0.5"}, {"q = 0", "above 0", "q = 0.5"}});
  expect_mended("tau = 3", {{"tau = -2", "above 0", "tau = 2"}, {"tau = 0", "above 0", "tau = 1"}});
}

TEST(MendedLine, OfDataThatDoNotCoverTheRun) {
  const TemporaryFolder folder;
  write_file(folder.path() / "rain.csv", "year,mm\n0,1\n0.75,2\n");
  write_file(folder.path() / "model.toml",
             "data.rain = { file = 'rain.csv', time = 'year', value = 'mm' }\n" +
                 replaced(kGood, "a*x*dt", "rain*x*dt"));
  EXPECT_THAT(
      refusal([&] { PilotedSimulator(load_model(folder.path() / "model.toml"), {}).plan(); }),
      AllOf(HasSubstr("the data cover t = 0 to 0.75"), HasSubstr("t_end = 0.75")));
}

TEST(MendedLine, TheMarkAllowsForWideCharacters) {
  EXPECT_THAT(refusal_of_line(replaced(replaced(kGood, "growth", "增长"), "a*x*dt", "增长×?")),
              HasSubstr("\n    增长×?\n         ^\n"));
}

TEST(UsersText, NeverReachesGeneratedCode) {
  const std::string model = R"toml(
      title = "NAME */ \n#error TEXT"   # TEXT
      parameters.NAMEr = 1
      define.NAMEg = "NAMEr*NAMEz"
      populations.NAMEx = "uniform(1, 2)"
      noise = { NAMEB.kind = "wiener", NAMEz = { kind = "markov", values = [0, 1], rates = [[0, 1], [1, 0]] } }
      equations.dNAMEx = "NAMEg*dt + NAMEx*dNAMEB"
      impulse = [{ rate = 1, counter = "NAMEk", let.NAMEn = "poisson(NAMEk)", set.NAMEx = "NAMEn" }]
      observe.NAMEo = "average(NAMEx)"
      extinction."TEXT" = "NAMEx < 1")toml";
  const auto code = [&](const char* name, const char* text) {
    const Model read = parse_model(replaced(replaced(model, "NAME", name), "TEXT", text), text);
    return generate_program(make_system(read, Scheme::kHeun), Precision::kSingle).header;
  };
  EXPECT_EQ(code("__asm__", "*/ }; int broken(); /*"), code("鱼", "plain"));
}

}  // namespace
}  // namespace shoal::testing

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/ensemble/piloted_simulator.hpp"
#include "tests/support/models.hpp"

namespace shoal::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::StartsWith;

/// One line of a good model, replaced by a bad one.
struct Mistake {
  const char* name;
  int line;
  std::string text;
  const char* problem;
  const char* remedy;
};

const std::vector<std::string> kGoodLines{
    "parameters = { r = 1, growth = 2 }",
    "define = { twice = '2*r' }",
    "populations = { x = 1 }",
    "noise = { B = { kind = 'wiener' }, e = { kind = 'ou', tau = 1, variance = 1 } }",
    "equations = { dx = 'r*x*dt + x*dB' }",
    "impulse = [{ every = 1, set.x = 'x/2' }]",
    "observe = { y = 'x' }",
    "extinction = { gone = 'x < 1' }",
    "run = { t_end = 1 }"};

std::string plan(int line, const std::string& replacement, RunOptions options = {}) {
  std::string text;
  for (int number = 1; const std::string& good : kGoodLines)
    text += (number++ == line ? replacement : good) + '\n';
  return refusal([&] { PilotedSimulator(parse_model(text, "m.toml"), options).plan(); });
}

Mistake equation(const char* name, const std::string& text, const char* problem,
                 const char* remedy) {
  return {name, 5, "equations = { dx = '" + text + "' }", problem, remedy};
}

Mistake noise(const char* name, const std::string& keys, const char* problem, const char* remedy) {
  return {name, 4, "noise = { B = { kind = 'wiener' }, e = { " + keys + " } }", problem, remedy};
}

std::vector<Mistake> mistakes() {
  return {
      {"UnknownTable", 1, "paramters = { r = 1 }", "unknown table 'paramters'",
       "Did you mean 'parameters'?"},
      {"UnknownKey", 9, "run = { t_end = 1, pahts = 5 }", "unknown key 'pahts'",
       "Did you mean 'paths'?"},
      {"UnknownScheme", 9, "run = { t_end = 1, scheme = 'Euler' }", "run.scheme",
       "Did you mean 'euler'?"},
      {"Unquoted", 2, "define.twice = 2*r", "not valid TOML", "define.twice = \"2*r\""},
      {"BuiltInName", 2, "define = { t = 1 }", "'t' is built in", "another name"},
      {"NameUsedTwice", 2, "define = { x = 1 }", "also the name of populations.x on line 3",
       "Rename"},
      {"Cycle", 2, "define = { a = 'b', b = 'c + 1', c = 'a' }", "a -> b -> c -> a",
       "without the others"},
      {"ParameterCycle", 1, "parameters = { r = 'growth', growth = 'r' }", "cycle", "a number"},
      {"ParameterOfTime", 1, "parameters = { r = 'sin(t)' }", "known before the run", "[define]"},
      {"Boolean", 1, "parameters = { r = true }", "neither a finite number", "Write a number"},
      {"NegativePopulation", 3, "populations = { x = -1 }", "cannot start below 0", "[variables]"},
      {"IdleState", 3, "populations = { x = 1, idle = 2 }", "no equation", "didle"},
      noise("UnknownKind", "kind = 'weiner'", "noise.e.kind", "Did you mean 'wiener'?"),
      noise("MissingTau", "kind = 'ou', variance = 1", "'tau' is missing", "tau ="),
      noise("ZeroTau", "kind = 'ou', tau = 'r - 1', variance = 1", "value 0 is out of range",
            "above 0"),
      noise("LargeQ", "kind = 'trichotomous', tau = 1, q = 0.6, amplitude = 1", "noise.e.q",
            "at most 0.5"),
      noise("TwoStrengths", "kind = 'trichotomous', tau = 1, q = 0.1, amplitude = 1, intensity = 1",
            "both", "Keep one"),
      equation("Misspelt", "grwoth*x*dt", "unknown name 'grwoth'", "Did you mean 'growth'?"),
      equation("NumberTimesName", "2x*dt", "operator is missing", "write: 2*x*dt"),
      equation("NameTimesBracket", "r(x + 1)*dt", "operator is missing", "write: r*(x + 1)*dt"),
      equation("NoDt", "r*x", "no 'dt'", "\"(r*x)*dt\""),
      equation("TermWithoutDt", "r - x*dt", "no differential", "every term"),
      equation("Nonlinear", "sqrt(dt)*dB", "not linear", "no sqrt(dt)"),
      equation("NoiseWithoutD", "x*dt + x*B", "unknown name 'B'", "write 'dB'"),
      equation("ColouredWithD", "x*de", "unknown name 'de'", "write 'e*dt'"),
      equation("Delay", "x(t - 1)*dt", "delay", "chain"),
      equation("Unclosed", "(x + 1*dt", "never closed", "')'"),
      equation("Dangling", "x*dt +", "value is missing", "Put a number"),
      equation("Arguments", "exp(x, 2)*dt", "arguments to 'exp' is 2", "Give it 1"),
      equation("UnknownFunction", "sqr(x)*dt", "unknown function", "Did you mean 'sqrt'?"),
      equation("Feedback", "integral(x)*dt", "[observe]", "variable"),
      equation("TooDeep", std::string(5000, '(') + "dt", "nested more than 200", "[define]"),
      {"Derivative", 5, "equations = { 'dx/dt' = 'r*x' }", "not a derivative", "dx = \"(r*x)*dt\""},
      {"UnknownState", 5, "equations = { dX = 'dt' }", "'X' is not a state", "Did you mean 'x'?"},
      {"NoTrigger", 6, "impulse = [{ set.x = '1' }]", "exactly one trigger", "every = 1"},
      {"ZeroPeriod", 6, "impulse = [{ every = 0, set.x = '1' }]", "impulse.every", "above 0"},
      {"EndlessFirings", 6, "impulse = [{ every = 1e-12, set.x = '1' }]", "1e+12 firings",
       "The limit is"},
      {"NoiseInObservable", 7, "observe = { y = 'dB' }", "only in [equations]", "dW = \"dB\""},
      {"NoCondition", 8, "extinction = { gone = 'x' }", "not a condition", "comparison"},
      {"SingleEquals", 8, "extinction = { gone = 'x = 0' }", "unexpected character", "'=='"},
      {"EndsAtStart", 9, "run = { t_end = 0 }", "ends at 0", "after t_start"},
      {"EndlessSteps", 9, "run = { t_end = 1, dt = 1e-15 }", "1e+15 steps", "The limit is"},
      {"EndlessSaves", 9, "run = { t_end = 1, save_every = 1e-8 }", "saved times", "The limit is"},
      {"HalfAPath", 9, "run = { t_end = 1, paths = 2.5 }", "run.paths", "whole number"},
  };
}

using Refusal = ::testing::TestWithParam<Mistake>;
INSTANTIATE_TEST_SUITE_P(, Refusal, ::testing::ValuesIn(mistakes()),
                         [](const auto& test) { return test.param.name; });

TEST_P(Refusal, NamesFileLineProblemAndRemedy) {
  const Mistake& mistake = GetParam();
  const std::string message = plan(mistake.line, mistake.text);
  EXPECT_THAT(message, AllOf(StartsWith("m.toml:" + std::to_string(mistake.line) + ": "),
                             HasSubstr(mistake.problem), HasSubstr(mistake.remedy)));
  EXPECT_LT(message.size(), 600);
}

TEST(Refusals, TheGoodModelIsAccepted) { EXPECT_EQ(plan(0, ""), "(not refused)"); }

TEST(Refusals, AMarkPointsAtTheFault) {
  EXPECT_THAT(plan(5, "equations = { dx = 'r*x*dt + q*dB' }"), HasSubstr("\n    r*x*dt + q*dB\n"
                                                                         "             ^\n"));
}

TEST(Refusals, DefinitionsThatDoubleAreStoppedEarly) {
  std::string line = "define = { a0 = 'x'";
  for (int i = 1; i < 80; ++i) line += fmt::format(", a{0} = 'a{1}*a{1}'", i, i - 1);
  EXPECT_THAT(plan(2, line + " }"), HasSubstr("more than 100000 operations"));
}

TEST(Refusals, OverridesAreChecked) {
  EXPECT_THAT(plan(0, "", {.set = {{"grwth", 1}}}), HasSubstr("Did you mean 'growth'?"));
  EXPECT_THAT(plan(0, "", {.set = {{"x", -1}}}), HasSubstr("cannot start below 0"));
  EXPECT_THAT(plan(0, "", {.dt = -1}), StartsWith("--dt: "));
  EXPECT_THAT(plan(9, ""), HasSubstr("--t-end"));
}

TEST(Refusals, MilsteinNeedsNoiseThatCommutes) {
  const auto with = [](const std::string& equations) {
    const Model model =
        parse_model("variables = { x = 1, y = 1 }\nrun.t_end = 1\nequations = { " + equations +
                    " }\nnoise = { A.kind = 'wiener', B.kind = 'wiener', e = { kind = 'ou', tau = "
                    "1, variance = 1 } }");
    return refusal([&] { PilotedSimulator(model, {.scheme = Scheme::kMilstein}).plan(); });
  };
  EXPECT_THAT(with("dx = 'dA', dy = 'x*dB'"), AllOf(StartsWith("model:3: equations.dy"),
                                                    HasSubstr("dA and dB"), HasSubstr("heun")));
  EXPECT_THAT(with("dx = 'x*dA + dB', dy = 'dt'"), HasSubstr("commutes"));
  EXPECT_THAT(with("dx = 'e*dA', dy = 'dt'"), HasSubstr("'e'"));
  EXPECT_EQ(with("dx = 'x*dA + 2*x*dB', dy = 'sin(y)*(dA - dB*0)'"), "(not refused)");
}

}  // namespace
}  // namespace shoal::testing

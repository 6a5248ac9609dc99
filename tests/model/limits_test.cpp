#include <fmt/format.h>
#include <gmock/gmock.h>

#include <functional>

#include "tests/support/encodings.hpp"
#include "tests/support/program.hpp"

// Past a limit the program refuses within 5 s of processor time and 2 GB of memory.

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;

/// The pattern once for each number below `count`, with '@' for that number and '%' for the next.
std::string repeated(std::size_t count, const std::string& pattern) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i)
    text += replaced(replaced(pattern, "@", std::to_string(i)), "%", std::to_string(i + 1));
  return text;
}

/// A good model, followed by more.
std::string with(const std::string& tables) {
  return "run.t_end = 1\npopulations.x = 1\nequations.dx = 'x*dt'\n" + tables;
}

std::string reading_data(std::size_t times) {
  return with("[data]\n" +
              repeated(times, "d@ = { file = 'data.csv', time = 'a', value = 'b' }\n"));
}

/// Each state has a noise of its own, and `all` is the sum of their terms x*dB.
std::string community(std::size_t size, const std::string& equation) {
  return "run.t_end = 1\ndefine.all = '0" + repeated(size, " + x@*dB@") + "'\n" +
         "define.total = '0" + repeated(size, " + x@") + "'\n[populations]\n" +
         repeated(size, "x@ = 1\n") + "[noise]\n" + repeated(size, "B@.kind = 'wiener'\n") +
         "[equations]\n" + repeated(size, "dx@ = '" + equation + "'\n");
}

class Limits : public ::testing::Test {
 protected:
  Outcome run(const std::string& model, std::vector<std::string> arguments = {"run"}) const {
    write_file(folder_.path() / "model.toml", model);
    arguments.insert(arguments.end(),
                     {folder_.path() / "model.toml", "--backend", "reference", "--threads", "1"});
    return run_shoal(arguments, {"prlimit", "--as=2000000000", "--cpu=5"});
  }

  void expect_refusal(const std::string& model, const char* cause,
                      std::vector<std::string> arguments = {"run"}) const {
    const Outcome outcome = run(model, std::move(arguments));
    EXPECT_EQ(outcome.status, 2) << cause;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_LT(outcome.err.size(), 1500) << cause;
  }

  void write_data(const std::string& text) const { write_file(folder_.path() / "data.csv", text); }

 private:
  TemporaryFolder folder_;
};

TEST_F(Limits, OfTheFile) {
  expect_refusal(with("#" + std::string(5'000'000, ' ')), "too large for a model");
  expect_refusal("a = " + std::string(1'000'000, '['), "nested more than 32");
  expect_refusal(repeated(100'000, "a.") + "a = 1", "nested more than 32");
  expect_refusal(repeated(100'000, "a@.b = 1\n"), "more than 100000 keys");
  expect_refusal("a = [" + repeated(600'000, "1,") + "]", "more than 500000 elements");
}

TEST_F(Limits, LongNamesAreNeitherCopiedNorComparedWithoutEnd) {
  expect_refusal("[" + std::string(2'000'000, 'k') + "]\n" + repeated(90'000, "a@ = 1\n"),
                 "unknown table");
  const std::string stem(180, 'p');
  expect_refusal(
      with("observe.o = '" + stem + "'\n[parameters]\n" + repeated(20'000, stem + "@ = 1\n")),
      "unknown name");
}

TEST_F(Limits, OfNestingAndExpansion) {
  const auto defining = [](std::size_t count, const std::string& pattern) {
    return with(fmt::format("observe.o = 'a0'\n[define]\n{}a{} = 'x'",
                            repeated(count, "a@ = '" + pattern + "'\n"), count));
  };
  expect_refusal(defining(1, std::string(1'000'000, '-') + "x"), "nested more than 200");
  expect_refusal(defining(150, std::string(150, '(') + "a%" + std::string(150, ')')),
                 "nested more than 1000");
  expect_refusal(defining(50'000, "a%"), "more than 200 deep");
  expect_refusal(defining(100, "a%*a%"), "more than 100000 operations");
  expect_refusal(defining(1, repeated(100'000, "x + ") + "x"), "2000 in a row");
  expect_refusal(with("observe.o = 'a50000'\n[define]\na0 = 'x'\n" +
                      repeated(50'000, "a% = 'integral(a@)'\n")),
                 "running statistics");
}

TEST_F(Limits, OfEffort) {
  expect_refusal(with("[define]\na0 = 'x < 1'\n" + repeated(13, "a% = 'a@ or a@'\n") +
                      "[extinction]\n" + repeated(990, "e@ = 'a13'\n")),
                 "limit on effort");
  expect_refusal(community(100, "x@*total*all"), "limit on effort",
                 {"run", "--scheme", "milstein"});
}

TEST_F(Limits, OfTheRun) {
  expect_refusal(community(501, "dt"), "501 states");
  expect_refusal(with(""), "1e+15 steps", {"run", "--dt", "1e-15"});
  expect_refusal(with(""), "saved times", {"run", "--save-every", "1e-8"});
  expect_refusal(with(""), "Keep at most", {"run", "--paths", "1e9", "--keep", "1e9"});
  expect_refusal(with(repeated(2000, "[[impulse]]\nevery = 1e-6\nset.x = 1\n")), "fire too often");
  expect_refusal(with(""), "from 1 to 1000000", {"scan", "--vary", "x=0:1:1e9"});
  expect_refusal(with("parameters.r = 1"), "too large",
                 {"scan", "--vary", "x=0:1:1e5", "--vary", "r=0:1:1e5"});
}

TEST_F(Limits, OfData) {
  write_data("a,b\n" + std::string(34'000'000, '\n'));
  expect_refusal(reading_data(1), "too large for data");
  write_data("a,b\n" + repeated(1'000'001, "1,2\n"));
  expect_refusal(reading_data(1), "more than 1000000 rows");
  write_data("a,b\n1,2" + std::string(30'000'000, ','));
  expect_refusal(reading_data(1), "more than 20000 columns");
  write_data("a,b\n" + repeated(100'000, "@,2.5\n"));
  expect_refusal(reading_data(10'000), "limit on effort");
}

TEST_F(Limits, LeaveRoomForLargeModels) {
  const std::vector<std::string> briefly{"run", "--paths", "1", "--dt", "1", "--save-every", "1"};
  EXPECT_EQ(run(community(500, "x@*(1 - x@/total)*dt + x@*dB@"), briefly).status, 0);
  EXPECT_EQ(run(with("observe.o = 'a40'\n[define]\na0 = 'x'\n" +
                     repeated(40, "a% = 'integral(a@) + highest(a@)'\n")),
                briefly)
                .status,
            0);
}

}  // namespace
}  // namespace shoal::testing

#include <gmock/gmock.h>
#include <sys/stat.h>

#include <chrono>
#include <csignal>

#include "host/support/stopwatch.hpp"
#include "tests/support/models.hpp"
#include "tests/support/program.hpp"

namespace shoal::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::IsEmpty;

/// The program gets a compiler that sends the interrupt, so that its moment is known.
class Interrupt : public ::testing::Test {
 protected:
  Interrupt() { fs::create_directory(at("tmp")); }

  fs::path at(const char* name) const { return folder_.path() / name; }

  /// The script must write to the file "signalled" just before the signal.
  void expect_clean_stop(const std::string& script, std::vector<std::string> arguments) const {
    write_file(at("compiler"), "#!/bin/sh\n[ $1 = --version ] && exec c++ --version\ncd '" +
                                   folder_.path().string() + "'\n" + script);
    fs::permissions(at("compiler"), fs::perms::owner_all);
    arguments.insert(arguments.end(),
                     {example_path("invasion"), "--backend", "cpu", "--out", at("out")});
    const Outcome outcome = run_shoal(
        arguments, {"SHOAL_CXX=" + at("compiler").string(), "SHOAL_CACHE=" + at("cache").string(),
                    "TMPDIR=" + at("tmp").string(), "timeout", "--signal=KILL", "60"});
    EXPECT_LT(fs::file_time_type::clock::now() - fs::last_write_time(at("signalled")),
              std::chrono::seconds(1));
    EXPECT_EQ(outcome.status, 130) << outcome.err;
    EXPECT_THAT(outcome.out, IsEmpty());
    EXPECT_TRUE(fs::is_empty(at("tmp")));
    EXPECT_TRUE(!fs::exists(at("out")) || fs::is_empty(at("out")));
  }

 private:
  TemporaryFolder folder_;
};

TEST_F(Interrupt, StopsEvenACompilerThatIgnoresIt) {
  expect_clean_stop("trap '' TERM; echo $$ >signalled; kill -INT $PPID; exec sleep 60", {"run"});
  EXPECT_NE(kill(std::stoi(read_file(at("signalled"))), 0), 0);
}

TEST_F(Interrupt, StopsCompiledCodeThatNeverReturns) {
  write_file(
      at("endless.cpp"),
      "#include <signal.h>\n#include <stdio.h>\n"
      "static int never = [] { fclose(fopen(\"" +
          at("signalled").string() +
          "\", \"w\")); raise(SIGINT); for (volatile int i = 0; i == 0;) {} return 0; }();\n");
  expect_clean_stop(
      "until [ \"$1\" = -o ]; do shift; done; exec c++ -shared -fPIC endless.cpp -o \"$2\"",
      {"scan", "--vary", "cull=0.1,0.2"});
}

TEST_F(Interrupt, StopsEveryCommandThatWaitsForItsModel) {
  ASSERT_EQ(mkfifo(at("pipe").c_str(), S_IRWXU), 0);
  for (std::vector<std::string> arguments : std::vector<std::vector<std::string>>{
           {"run"},
           {"scan", "--vary", "r=1,2"},
           {"validate"},
           {"analyze"},
           {"solve", "--for", "r=0:1", "--where", "growth_index.x = 0"}}) {
    arguments.push_back(at("pipe"));
    const Stopwatch stopwatch;
    const Outcome outcome = run_shoal(
        arguments, {"timeout", "--preserve-status", "--signal=INT", "--kill-after=60", "0.3"});
    EXPECT_EQ(outcome.status, 130) << arguments[0];
    EXPECT_LT(stopwatch.seconds(), 1.3) << arguments[0];
  }
}

}  // namespace
}  // namespace shoal::testing

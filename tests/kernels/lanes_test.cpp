#include <gmock/gmock.h>

#include "host/backends/cpu/compiler.hpp"
#include "host/support/files.hpp"
#include "host/support/process.hpp"

namespace shoal::testing {
namespace {

/// Builds lanes_check.cpp with the given command and runs it, through an emulator if one is given.
void expect_lanes_work(std::vector<std::string> build, std::vector<std::string> launch = {}) {
  const TemporaryFolder folder;
  const std::string program = folder.path() / "check";
  const std::string root = SHOAL_SOURCE_DIR;
  build.insert(build.end(), {"-std=c++20", "-O1", "-DSHOAL_WAYS=2", "-ffp-contract=off", "-I", root,
                             root + "/tests/kernels/lanes_check.cpp", "-o", program});
  const Completed compiler = run_process(build);
  ASSERT_EQ(compiler.status, 0) << compiler.output;
  launch.push_back(program);
  const Completed check = run_process(launch);
  EXPECT_EQ(check.status, 0);
  EXPECT_THAT(check.output, ::testing::EndsWith(" 0 failures\n"));
}

void expect_all_instruction_sets_work(const std::string& compiler) {
  for (InstructionSet& set : supported_instruction_sets()) {
    SCOPED_TRACE(set.name);
    set.options.insert(set.options.begin(), compiler);
    expect_lanes_work(set.options);
  }
}

TEST(Lanes, EveryInstructionSetOfThisProcessor) { expect_all_instruction_sets_work("c++"); }

TEST(LongLanes, WithClang) { expect_all_instruction_sets_work("clang++"); }

TEST(LongLanes, NeonUnderEmulation) {
#ifndef __x86_64__
  GTEST_SKIP() << "only needed where NEON is foreign";
#endif
  expect_lanes_work({"aarch64-linux-gnu-g++", "-static", "-idirafter", "/usr/include"},
                    {"qemu-aarch64"});
}

}  // namespace
}  // namespace shoal::testing
